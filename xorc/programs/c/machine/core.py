"""What all parts of the machine share: the current call, and the ways to fork, merge and fail."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from xorc.errors import InputError
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.module import Module
from xorc.programs.c.machine.globals import Globals
from xorc.programs.c.machine.memory import Object
from xorc.programs.c.machine.prover import Prover, Undecided
from xorc.programs.c.machine.state import State
from xorc.programs.c.machine.trace import Trace
from xorc.programs.c.machine.unknowns import Unknowns
from xorc.programs.c.options import COptions
from xorc.programs.c.words.logic import both, negate
from xorc.programs.c.words.word import Word

MAX_STEPS = 2_000_000
_ALWAYS_ASKED_BITS = 6
_CONFLICTS_A_ROUND = 300


class Unreachable(Exception):
    """No run is in the state that was being executed."""


@dataclass(eq=False)
class Frame:
    """One call. Calls made through the same chain of functions have the same `stack`."""

    stack: int
    location: Location
    objects: list[Object] = field(default_factory=list)
    is_running: bool = True


class Machine:
    def __init__(self, module: Module, options: COptions, start: Location) -> None:
        self.module, self.options = module, options
        self.globals, self.unknowns, self.trace = Globals(module), Unknowns(), Trace(options)
        self.prover = Prover(self.unknowns)
        self.frame = Frame(0, start)
        self._steps = 0
        self._last_reached: tuple[Word, Word] | None = None

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise InputError(f"{self.frame.location}: the unrolled program is past the limit of {MAX_STEPS:,} steps")

    def require(self, state: State, test: Word, message: str) -> None:
        """Each run must pass the test. That is proved at the end, for all tests at once."""
        if test.value == 0:
            self.fail(state, message)
        if test.value is None:
            self.prover.forbid(both(state.guard.holds, negate(test)), self.frame.location, message)

    def fail(self, state: State, message: str) -> NoReturn:
        """An error if a run is in this state."""
        self.prover.refute(state.guard.holds, self.frame.location, message)
        state.guard.abandon()
        raise Unreachable

    def fork(self, state: State, test: Word, is_seen: bool = True) -> tuple[State | None, State | None]:
        """The runs that pass the test, and those that do not. The state itself is used up."""
        if test.value is not None:
            return (state, None) if test.value else (None, state)
        if test.key == state.guard.test.key:
            return state, None
        if is_seen:
            self.trace.branch(state, test, self.frame.location)
        return state.fork(test)

    def merge(self, states: Sequence[State]) -> State:
        """The latest first: they have most in common."""
        if not states:
            raise Unreachable
        *others, merged = states
        merged.guard = merged.guard.settled()
        for other in reversed(others):
            self.spend(merged.merge(other))
        return merged

    def goes_on(self, state: State, rounds: int) -> bool:
        """False only if no run is left in a loop. A round too many costs only time, so long loops ask less often."""
        question = state.guard.holds, self.prover.assumed
        spacing = 1 << max(rounds.bit_length() - _ALWAYS_ASKED_BITS, 0)
        if question == self._last_reached or rounds % spacing:
            return True
        try:
            if self.prover.find(state.guard.holds, conflicts=_CONFLICTS_A_ROUND * rounds) is None:
                state.guard.abandon()
                return False
        except Undecided:
            pass
        self._last_reached = question
        return True
