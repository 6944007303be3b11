"""A record of every branch and access that some run can make, in an order that each run keeps."""

from collections.abc import Hashable
from typing import Literal, NamedTuple

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.memory import Object
from xorc.programs.c.machine.state import State
from xorc.programs.c.options import COptions
from xorc.programs.c.words.arithmetic import add
from xorc.programs.c.words.logic import both, choose, less
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import TRUE, Word, constant

LINE_BITS = 64


class Choice(NamedTuple):
    """A branch's test or an access's cache line, where it is not constant."""

    reached: Word
    outcome: Word
    location: Location
    kind: Literal["branch", "address"]


class Access(NamedTuple):
    """`line` numbers a cache line, from 1. `after` has the accesses that can come just before."""

    reached: Word
    line: Word
    after: frozenset[int]


class Trace:
    def __init__(self, options: COptions) -> None:
        self.sees_branches, self.sees_addresses = "branches" in options.observe, "addresses" in options.observe
        self.choices: list[Choice] = []
        self.accesses: list[Access] = []
        self._line_bytes = options.line_bytes
        self._first_lines: dict[Hashable, int] = {}
        self._next_line = 1

    def branch(self, state: State, test: Word, location: Location) -> None:
        if test.value is None and (self.sees_branches or self.sees_addresses):
            self.choices.append(Choice(state.guard.holds, test, location, "branch"))

    def access(
        self, state: State, targets: dict[Object, Word], offset: Word, size: int, align: int, at: Location
    ) -> None:
        """One access for each line that the bytes touch."""
        width = self._line_bytes
        for ahead in range(0, size + width - min(align, width), width):
            touches = TRUE
            if ahead >= size:  # the bytes reach this line only if they start late enough in theirs
                touches = less(constant(64, ahead - size), resize(resize(offset, width.bit_length() - 1), 64))
            if touches.value == 0:
                continue
            line, reached = self._line(targets, add(offset, constant(64, ahead))), both(state.guard.holds, touches)
            for outcome, when in ((touches, state.guard.holds), (line, reached)):
                if outcome.value is None:
                    self.choices.append(Choice(when, outcome, at, "address"))
            self.accesses.append(Access(reached, line, state.last))
            state.last = (frozenset() if touches.value else state.last) | {len(self.accesses) - 1}

    def _line(self, targets: dict[Object, Word], offset: Word) -> Word:
        line = None
        for target, when in targets.items():
            bits = (max(target.size - 1, 0) // self._line_bytes).bit_length()
            high = constant(LINE_BITS - bits, self._first_line(target, bits) >> bits)
            ours = join([extract(offset, self._line_bytes.bit_length() - 1, bits), high]) if bits else high
            line = choose(when, ours, line or ours)
        assert line
        return line

    def _first_line(self, target: Object, bits: int) -> int:
        """A multiple of 2^bits, so that the number of a line takes no addition."""
        key = target.place, bits
        if key not in self._first_lines:
            self._first_lines[key] = -(-self._next_line >> bits) << bits
            self._next_line = self._first_lines[key] + (1 << bits)
        return self._first_lines[key]
