"""Bits that are equal for two runs exactly when the attacker sees the same sequence in both."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from xorc.programs.c.lookalikes import lookalike_stretches
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.state import State
from xorc.programs.c.machine.trace import LINE_BITS, Access
from xorc.programs.c.words.logic import both, choose
from xorc.programs.c.words.slices import resize, varying_bits
from xorc.programs.c.words.word import Word, constant


def observation(machine: Machine, end: State) -> list[Word]:
    """None of the words is constant, or a repeat of another."""
    trace = machine.trace
    words: list[Word] = []
    if trace.sees_branches:
        # The sequence of outcomes fixes the path, and so which of the unrolled branches were reached and taken.
        words += [both(choice.reached, choice.outcome) for choice in trace.choices if choice.kind == "branch"]
    if trace.sees_addresses:
        # With the path in sight, no access can be mistaken for another.
        stretches = [] if trace.sees_branches else lookalike_stretches(trace.accesses, end.last)
        done = 0
        for stretch in stretches:
            words += _by_access(trace.accesses[done : stretch.start])
            words += _by_position(machine, trace.accesses[stretch.start : stretch.stop])
            done = stretch.stop
        words += _by_access(trace.accesses[done:])
    return list({bits.key: bits for word in words if (bits := varying_bits(word))}.values())


def _by_access(accesses: Iterable[Access]) -> Iterator[Word]:
    """Whether each access is made, and on which line."""
    for reached, line, _ in accesses:
        yield reached
        if bits := varying_bits(line):
            yield choose(reached, bits, constant(bits.width, 0))


def _by_position(machine: Machine, accesses: Sequence[Access]) -> list[Word]:
    """The lines that a run touches, the latest first, and then zeros: each access that it makes pushes one on."""
    width = min(max(access.line.unsigned.high for access in accesses).bit_length(), LINE_BITS)
    nothing = constant(width, 0)
    lines: list[Word] = []
    for _, group in groupby(accesses, lambda access: access.reached.key):
        together = list(group)
        pushed = [resize(access.line, width) for access in reversed(together)] + lines
        machine.spend(len(pushed))
        lines = [choose(together[0].reached, new, old) for new, old in zip_longest(pushed, lines, fillvalue=nothing)]
    return lines
