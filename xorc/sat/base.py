"""What every solver offers."""

import signal
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from xorc.errors import TimeLimitError

Model = tuple[int, ...]
"""The true literal of each variable that was asked for."""


class Undecided(Exception):
    """A budget ran out. It is an exception so that nothing can mistake it for "unsatisfiable"."""


@dataclass
class Meter:
    """Counts a job's solver calls, and ends the job when the monotonic clock passes its deadline."""

    deadline: float | None = None
    calls: int = 0

    def seconds_left(self) -> float | None:
        if self.deadline is None:
            return None
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise TimeLimitError("the time limit passed")
        return left


class Solver(ABC):
    @abstractmethod
    def add_clause(self, literals: Sequence[int]) -> None: ...

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        """Whether there is a model. Raises Undecided after `conflicts` conflicts."""

    @abstractmethod
    def model(self, variables: Sequence[int]) -> Model:
        """The model that the last call found."""

    def models(self, variables: Sequence[int], conflicts: int | None = None) -> Iterator[Model]:
        """Yield models that differ on `variables`, ruling each out for good. The budget is per model."""
        while self.solve(conflicts=conflicts):
            model = self.model(variables)
            yield model
            if not model:
                return
            self.add_clause([-literal for literal in model])


@contextmanager
def holding_interrupts() -> Iterator[None]:
    """Delay Ctrl-C until a short solver call returns. The solver would catch it, and Python never see it."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
