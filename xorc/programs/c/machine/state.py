"""A set of runs that are at the same point."""

from __future__ import annotations

from dataclasses import dataclass, field

from xorc.programs.c.machine.guards import Guard, unite
from xorc.programs.c.machine.memory import Memory
from xorc.programs.c.words.logic import choose
from xorc.programs.c.words.word import Word

Value = Word | tuple["Value", ...]
"""A tuple is a struct in registers. The empty one is void."""

START = -1


@dataclass
class State:
    """`last` has the numbers of the observed accesses that can be the latest in one of these runs."""

    guard: Guard = field(default_factory=Guard)
    memory: Memory = field(default_factory=Memory)
    registers: dict[str, Value] = field(default_factory=dict)
    last: frozenset[int] = frozenset([START])

    def fork(self, test: Word) -> tuple[State, State]:
        yes, no = (
            State(guard, self.memory.copy(), self.registers.copy(), self.last) for guard in self.guard.fork(test)
        )
        return yes, no

    def merge(self, other: State) -> int:
        """Take in the other's runs. Returns the number of words of memory that differed."""
        self.guard, is_ours = unite(self.guard, other.guard)
        self.last |= other.last
        self.registers = {
            name: _choose(is_ours, value, other.registers[name])
            for name, value in self.registers.items()
            if name in other.registers
        }
        return self.memory.merge(is_ours, other.memory)


def _choose(test: Word, yes: Value, no: Value) -> Value:
    if isinstance(yes, tuple):
        return tuple(_choose(test, *pair) for pair in zip(yes, as_tuple(no), strict=True))
    return choose(test, yes, as_word(no))


def as_word(value: Value) -> Word:
    assert isinstance(value, Word)
    return value


def as_tuple(value: Value) -> tuple[Value, ...]:
    assert isinstance(value, tuple)
    return value
