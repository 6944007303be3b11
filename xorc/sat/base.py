"""What every solver offers."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence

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
        self.calls, self.work = 0, 0.0

    def spend(self, work: float, calls: int = 0) -> None:
        self.calls += calls
        self.work += work

    def measuring(self) -> "Measurement":
        """`with meter.measuring() as block:` gives the work within it as `block.work`."""
        return Measurement(self)

    def seconds_left(self) -> float | None:
        if self.deadline is None:
            return None
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise TimeLimitError("the time limit passed")
        return left


class Measurement:
    """The work and the solver calls of a block: so far while it runs, and in all once it has ended."""

    def __init__(self, meter: Meter) -> None:
        self._meter, self._work, self._calls = meter, meter.work, meter.calls

    def __enter__(self) -> "Measurement":
        return self

    def __exit__(self, *_: object) -> None:
        ended = Meter()
        ended.spend(self._meter.work, self._meter.calls)
        self._meter = ended

    @property
    def work(self) -> float:
        return self._meter.work - self._work

    @property
    def calls(self) -> int:
        return self._meter.calls - self._calls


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
