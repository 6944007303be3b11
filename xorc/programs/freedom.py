"""Tell a public input, which the attacker chooses, from a value that the program derives from its other inputs.

No bit of a public input may be a function of its sources: the values that do not themselves follow from it.
"""

from collections.abc import Sequence
from contextlib import suppress

from xorc.errors import InputError, Warn
from xorc.formula import Formula, Symbol
from xorc.formula.names import shown_name
from xorc.programs.runs import Runs, values
from xorc.programs.sources import Sources, derived_names, lender_of, sources_of, variables_of
from xorc.records import NamedTuple
from xorc.sat import Model, Undecided

_HIDES = "so fixing it could hide the leak; set only inputs that the attacker chooses"


class Setting(NamedTuple):
    """`name` is for messages, and `literals` give `entry` its value."""

    name: str
    entry: Symbol
    literals: list[int]


def require_free(formula: Formula, settings: Sequence[Setting], outputs: Sequence[Symbol], warn: Warn) -> None:
    """Each setting is judged once those before it hold, so a value that they determine alone can be set too."""
    derived = derived_names(formula)
    public = variables_of(setting.entry for setting in settings)
    for name, entry, _ in settings:
        if lender := lender_of(formula, entry, public):
            raise InputError(f"cannot set '{name}': it holds bits of {shown_name(lender.name)}, {_HIDES}")
    if public.isdisjoint(formula.mentioned):
        return
    runs = Runs(formula)
    run = runs.find([literal for setting in settings for literal in setting.literals], conflicts=None)
    if run is None:
        return  # the count reports a program with no run
    for setting in sorted(settings, key=lambda setting: setting.entry.name in derived):
        if setting.entry.name in derived:
            _require_constant(runs, run, setting)
        elif not setting.entry.variables.isdisjoint(formula.mentioned):
            sources = sources_of(formula, setting.entry, outputs).among(formula.mentioned - public)
            _require_undetermined(runs, run, setting, sources, public, warn)
        runs.fixed += setting.literals


def _require_constant(runs: Runs, run: Model, setting: Setting) -> None:
    with suppress(Undecided):
        if runs.change(run, (), setting.entry.variables) is None:
            return
    raise InputError(f"cannot set '{setting.name}': an assertion derives it from other inputs, {_HIDES}")


def _require_undetermined(
    runs: Runs, run: Model, setting: Setting, possible: Sources, public: set[int], warn: Warn
) -> None:
    samples = runs.samples(sorted(public | possible.certain)) + runs.samples(sorted(public.union(*possible.doubtful)))
    sources = _settled(runs, [run, *samples], possible, public)
    if not runs.try_find([*values(run, sources), *(-literal for literal in setting.literals)]):
        for literal in setting.literals:
            _require_bit_free(runs, run, literal, sources, setting.name)
    if any(_is_ruled_out(runs, [*values(sample, sources), *setting.literals]) for sample in samples):
        warn(
            f"setting '{setting.name}' rules out some values of the other inputs; the figure is for those left, "
            f"and does not include what '{setting.name}' itself tells of them"
        )


def _settled(runs: Runs, samples: list[Model], possible: Sources, public: set[int]) -> set[int]:
    """The certain sources, and in turn each doubtful group that can change in some run while they and `public` stay."""
    sources = set(possible.certain)
    for run in samples:
        while rest := set[int]().union(*possible.doubtful) - sources:
            try:
                other = runs.change(run, sources | public, rest)
            except Undecided:
                return sources | rest
            if other is None:
                break
            changed = {variable for variable in rest if other[variable - 1] != run[variable - 1]}
            sources |= next(group for group in possible.doubtful if not group.isdisjoint(changed))
    return sources


def _require_bit_free(runs: Runs, run: Model, literal: int, sources: set[int], name: str) -> None:
    """A bit that is the same in every run is a precondition, and tells nothing."""
    try:
        if runs.try_find([*values(run, sources), -literal]) or (other := runs.find([-literal])) is None:
            return
        if runs.try_find([*values(other, sources), literal]) or runs.can_differ(abs(literal), sources):
            return
        verb = "determine"
    except Undecided:
        verb = "may determine"
    raise InputError(f"cannot set '{name}': the program's other values {verb} it, in whole or in part, {_HIDES}")


def _is_ruled_out(runs: Runs, literals: list[int]) -> bool:
    try:
        return runs.find(literals) is None
    except Undecided:
        return False
