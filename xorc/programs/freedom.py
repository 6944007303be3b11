"""Tell a public input, which the attacker chooses, from a value that the program derives from its other inputs.

Constraints have no direction: given `out = secret + guess`, each of the three determines the rest. The direction
comes from the outputs, from what `blast` noted of the assertions, and from the order of CBMC's variables. Every
other input is a source, and no bit of a public input may be a function of the sources.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xorc.errors import InputError, Warn
from xorc.formula import Formula, Symbol
from xorc.formula.names import is_input, same_variable, shown_name
from xorc.programs.runs import Runs, values
from xorc.sat import Model, Undecided

_HIDES = "so fixing it could hide the leak; set only inputs that the attacker chooses"


class Setting(NamedTuple):
    """`name` is for messages, and `literals` give `entry` its value."""

    name: str
    entry: Symbol
    literals: list[int]


def require_free(formula: Formula, settings: Sequence[Setting], outputs: Sequence[Symbol], warn: Warn) -> None:
    """Each setting is judged once those before it hold, so a value that they determine alone can be set too."""
    steps = [step.split() for step in formula.passes]
    derived = {name for step in steps if step[0] == "derive" for name in step[1:]}
    is_blasted = ["blast"] in steps
    public = set[int]().union(*(setting.entry.variables for setting in settings))
    if not is_blasted:
        for setting in settings:
            _require_own_variables(formula, setting, public)
    if public.isdisjoint(formula.mentioned):
        return
    runs = Runs(formula)
    if runs.find([literal for setting in settings for literal in setting.literals], conflicts=None) is None:
        return  # the count reports a program with no run
    for setting in sorted(settings, key=lambda setting: setting.entry.name in derived):
        if setting.entry.name in derived:
            _require_constant(runs, setting)
        elif not setting.entry.variables.isdisjoint(formula.mentioned):
            certain, doubtful = (
                _blasted_sources(formula, outputs, derived)
                if is_blasted
                else _cbmc_sources(formula, outputs, setting.entry)
            )
            usable = formula.mentioned - public
            _require_undetermined(runs, setting, public, certain & usable, [each & usable for each in doubtful], warn)
        runs.fixed += setting.literals


def _blasted_sources(formula: Formula, outputs: Sequence[Symbol], derived: set[str]) -> tuple[set[int], list[set[int]]]:
    """The variables that are sources for certain, and the groups that are unless the others determine them."""
    inputs = [symbol for symbol in formula.symbols if is_input(symbol) and symbol.name not in derived]
    certain = set[int]().union(*(symbol.variables for symbol in inputs if symbol not in outputs))
    return certain, [symbol.variables for symbol in inputs if symbol in outputs]


def _cbmc_sources(formula: Formula, outputs: Sequence[Symbol], entry: Symbol) -> tuple[set[int], list[set[int]]]:
    """The same for any other symbol map. CBMC numbers a gate after its inputs, and need not name an input."""
    last, seen = max(entry.variables), set[int]().union(*(symbol.variables for symbol in outputs))
    named = {symbol.bits: symbol.variables for symbol in formula.symbols if symbol.variables}
    earlier = set(range(1, last))
    if _is_fresh(entry):
        certain = set[int]().union(*(own for own in named.values() if max(own) < last and not own <= seen))
    else:
        certain = earlier - seen
    unnamed = earlier.difference(certain, *named.values())
    return certain, [*sorted(named.values(), key=max), unnamed]


def _is_fresh(symbol: Symbol) -> bool:
    """Whether its bits are a run of new variables, as an input's are."""
    first = symbol.bits[0]
    return isinstance(first, int) and first > 0 and symbol.bits == tuple(range(first, first + len(symbol.bits)))


def _require_own_variables(formula: Formula, setting: Setting, public: set[int]) -> None:
    """Masks, shifts and casts need no gate: CBMC gives their result some of the operand's own variables."""
    entry, own = setting.entry, setting.entry.variables
    apart = set[int]().union(*(symbol.variables for symbol in formula.symbols if own.isdisjoint(symbol.variables)))
    for other in formula.symbols:
        theirs = other.variables
        if own.isdisjoint(theirs) or other.bits == entry.bits or same_variable(entry, other) or not _is_fresh(other):
            continue
        is_piece = not theirs <= public and (is_input(other) or not theirs - own <= apart)
        if is_piece or (not _is_fresh(entry) and theirs <= own):
            raise InputError(f"cannot set '{setting.name}': it holds bits of {shown_name(other.name)}, {_HIDES}")


def _require_constant(runs: Runs, setting: Setting) -> None:
    try:
        run = runs.find(setting.literals, conflicts=None)
        if run is None or runs.change(run, (), setting.entry.variables) is None:
            return
    except Undecided:
        pass
    raise InputError(f"cannot set '{setting.name}': an assertion derives it from other inputs, {_HIDES}")


def _require_undetermined(
    runs: Runs, setting: Setting, public: set[int], certain: set[int], doubtful: list[set[int]], warn: Warn
) -> None:
    run = runs.find(setting.literals, conflicts=None)
    assert run is not None
    samples = runs.samples(sorted(certain | public))
    sources = _with_undetermined(runs, [run, *samples], certain, doubtful, public)
    if not runs.try_find([*values(run, sources), *(-literal for literal in setting.literals)]):
        for literal in setting.literals:
            _require_bit_free(runs, run, literal, sources, setting.name)
    if any(_is_ruled_out(runs, [*values(sample, sources), *setting.literals]) for sample in samples):
        warn(
            f"setting '{setting.name}' rules out some values of the other inputs; the figure is for those left, "
            f"and does not include what '{setting.name}' itself tells of them"
        )


def _with_undetermined(
    runs: Runs, samples: list[Model], certain: set[int], doubtful: list[set[int]], public: set[int]
) -> set[int]:
    """The certain sources, and in turn each doubtful group that can change in some run while they and `public` stay."""
    sources = set(certain)
    for run in samples:
        while rest := set[int]().union(*doubtful) - sources:
            try:
                other = runs.change(run, sources | public, rest)
            except Undecided:
                return sources | rest
            if other is None:
                break
            changed = {variable for variable in rest if other[variable - 1] != run[variable - 1]}
            sources |= next(group for group in doubtful if not group.isdisjoint(changed))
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
