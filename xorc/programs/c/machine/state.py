"""A set of runs that are at the same point."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass, field

from xorc.programs.c.machine.guards import Guard, unite
from xorc.programs.c.machine.memory import Memory
from xorc.programs.c.words.logic import choose
from xorc.programs.c.words.word import Word

Value = Word | tuple["Value", ...]
"""A tuple is a struct in registers. The empty one is void."""

START = -1
RESULT = ""
"""The register that holds what a function returns, so that it is merged like any other."""


@dataclass(frozen=True)
class Unset:
    """Stands in a register for an uninitialised value, which is made only if it is needed."""

    make: Callable[[], Word]


@dataclass
class SymbolicState:
    """The runs that pass the `guard`, with their memory and registers.

    `last` has the numbers of the observed events that can be the latest in one of them.
    They have come along at most `paths` different paths.
    """

    guard: Guard = field(default_factory=Guard)
    memory: Memory = field(default_factory=Memory)
    registers: dict[str, Value | Unset] = field(default_factory=dict)
    last: frozenset[int] = frozenset([START])
    paths: int = 1

    def fork(self, test: Word) -> tuple[SymbolicState, SymbolicState]:
        yes, no = (
            SymbolicState(guard, self.memory.copy(), self.registers.copy(), self.last, self.paths)
            for guard in self.guard.fork(test)
        )
        return yes, no

    def merge(self, other: SymbolicState, live: Container[str] | None) -> int:
        """Take in the other's runs, with the `live` registers or all. Returns how many words of memory differed."""
        self.guard, is_ours = unite(self.guard, other.guard)
        self.last |= other.last
        self.paths += other.paths
        self.registers = {
            name: _merged(is_ours, value, other.registers[name])
            for name, value in self.registers.items()
            if name in other.registers and (live is None or name in live)
        }
        return self.memory.merge(is_ours, other.memory)

    def take_result(self) -> Value:
        return as_value(self.registers.pop(RESULT))


def _merged(test: Word, yes: Value | Unset, no: Value | Unset) -> Value | Unset:
    if yes is no or (isinstance(yes, Unset) and isinstance(no, Unset)):
        return yes
    return select(test, as_value(yes), as_value(no))


def select(test: Word, yes: Value, no: Value) -> Value:
    if isinstance(yes, tuple):
        return tuple(select(test, *pair) for pair in zip(yes, as_tuple(no), strict=True))
    return choose(test, yes, as_word(no))


def as_value(held: Value | Unset) -> Value:
    return held.make() if isinstance(held, Unset) else held


def as_word(value: Value) -> Word:
    assert isinstance(value, Word)
    return value


def as_tuple(value: Value) -> tuple[Value, ...]:
    assert isinstance(value, tuple)
    return value
