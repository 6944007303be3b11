"""What every solver offers."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from xorc.errors import TimeLimitError

QUICK_CONFLICTS = 300
"""The budget for one of many questions about partial models, where a few may be left undecided."""
FIRST_CONFLICTS = 2_000
"""The budget for a first try, where something else is done if it runs out."""
HARD_CONFLICTS = 20_000
"""A search that takes more is hard: it is split into cubes, or given to other solvers, or put off."""

Model = tuple[int, ...]
"""The true literal of each variable that was asked for."""


class Undecided(Exception):
    """A budget ran out. It is an exception so that nothing can mistake it for "unsatisfiable"."""


class Meter:
    """Counts a job's solver calls and its work, and ends the job when the monotonic clock passes its deadline.

    Work is in nominal seconds, reckoned from conflicts and sizes. No clock enters it, so choices made on it repeat.
    """

    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = deadline
        self.calls, self.work, self._blocks = 0, 0.0, list[Meter]()

    def spend(self, work: float, calls: int = 0) -> None:
        for meter in (self, *self._blocks):
            meter.calls += calls
            meter.work += work

    @contextmanager
    def measuring(self) -> Iterator["Meter"]:
        """Gives a meter that counts just what is spent within the block."""
        self._blocks.append(block := Meter())
        try:
            yield block
        finally:
            self._blocks.remove(block)

    def seconds_left(self) -> float | None:
        if self.deadline is None:
            return None
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise TimeLimitError("the time limit passed")
        return left


class Solver(ABC):
    """Solvers replace the SIGINT handler during a call, and cannot be stopped. They belong in a child process."""

    @property
    @abstractmethod
    def conflicts(self) -> int:
        """Roughly how many all calls have had."""

    @abstractmethod
    def add_clause(self, literals: Sequence[int]) -> None: ...

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        """Whether there is a model. Raises Undecided after `conflicts` conflicts."""

    @abstractmethod
    def model(self, variables: Sequence[int]) -> Model:
        """The model that the last call found."""

    @abstractmethod
    def unsat_core(self) -> Sequence[int]:
        """Assumptions of the last call, which found no model, that no model has together."""
