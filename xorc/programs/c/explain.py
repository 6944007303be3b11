"""Say why a program leaks: which lines, and whether uninitialised memory has a part in it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import z3

from xorc.programs.c.findings import Finding
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.prover import Prover, Undecided
from xorc.programs.c.machine.trace import Choice
from xorc.programs.c.machine.unknowns import Model, Unknown, renaming, value_in
from xorc.programs.c.words.logic import both, equal, negate
from xorc.programs.c.words.word import Word, condition, constant, symbolic

_GARBAGE_CONFLICTS = 20_000


def findings(machine: Machine, seen: Word) -> tuple[Finding, ...]:
    """Each line with a branch or an address that two runs reach, and that differs for them, as does `seen`."""
    found: dict[tuple[str, int, str], Finding] = {}
    garbage = machine.unknowns.garbage_in(seen.term)
    for choice in machine.trace.choices:
        place = choice.location.file, choice.location.line, choice.kind
        if place not in found and (runs := _told_apart(machine.prover, choice, seen)):
            first, second = (machine.unknowns.inputs(run, garbage) for run in runs)
            found[place] = Finding(*place, (first, second))
    return tuple(found[place] for place in sorted(found))


def garbage_warnings(machine: Machine, seen: Word) -> Iterator[str]:
    """For each variable whose uninitialised bytes alone can change `seen`."""

    def declaration(unknown: Unknown) -> tuple[str, int, str]:
        return unknown.location.file, unknown.location.line, unknown.name

    mentioned = sorted(machine.unknowns.garbage_in(seen.term), key=declaration)
    for (file, line, name), unknowns in groupby(mentioned, declaration):
        if _can_change(machine.prover, list(unknowns), seen):
            what = name if " " in name else f"'{name}'"
            yield f"{file}:{line}: uninitialised bytes or padding of {what} can reach an output, and count as secret"


def _can_change(prover: Prover, unknowns: Sequence[Unknown], seen: Word) -> bool:
    pairs = renaming(unknowns)
    other, is_allowed = symbolic(z3.substitute(seen.term, *pairs)), z3.substitute(prover.assumed.truth, *pairs)
    try:
        return prover.find(condition(is_allowed), negate(equal(seen, other)), conflicts=_GARBAGE_CONFLICTS) is not None
    except Undecided:
        return True


def _told_apart(prover: Prover, choice: Choice, seen: Word) -> tuple[Model, Model] | None:
    def unlike(run: Model, word: Word) -> Word:
        return negate(equal(word, constant(word.width, value_in(run, word))))

    if (first := prover.find(choice.reached)) is None:
        return None
    is_other = unlike(first, choice.outcome)
    if (second := prover.find(choice.reached, is_other)) is None:
        return None
    if value_in(first, seen) != value_in(second, seen):
        return first, second
    # A branch may not show in the addresses. If any run through it looks different, it pairs with one of these two.
    if (third := prover.find(both(choice.reached, unlike(first, seen)))) is None:
        return None
    return (first, third) if value_in(third, is_other) else (third, second)
