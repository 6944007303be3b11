"""A trial is a unit of work. It depends on nothing but its fields and its subject, so it can run anywhere."""

from collections import deque
from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

from xorc.errors import WorkerError
from xorc.records import NamedTuple
from xorc.sat import Meter

Finding_co = TypeVar("Finding_co", covariant=True)


class Trial(Protocol[Finding_co]):
    def run(self, subject: Any, meter: Meter) -> Finding_co: ...


class Outcome(NamedTuple):
    """What a trial found, and what that took."""

    finding: Any
    calls: int
    work: float


def outcome_of(trial: Trial[Any], subject: object, deadline: float | None = None) -> Outcome:
    meter = Meter(deadline)
    return Outcome(trial.run(subject, meter), meter.calls, meter.work)


Pending = Callable[[], Outcome]
"""Waits for a trial. Raises WorkerError if its worker was lost."""


class Backend(Protocol):
    """A place where trials on one subject run."""

    def start(self, trial: Trial[Any]) -> Pending: ...

    def abandon(self) -> None:
        """Stop all trials that are under way."""


class Runner(Generic[Finding_co]):
    """A queue of trials for `jobs` workers. Findings come in the order issued, since small cells finish first."""

    def __init__(self, backend: Backend, jobs: int, meter: Meter) -> None:
        self._backend, self.jobs, self.meter = backend, jobs, meter
        self._queue: deque[tuple[Trial[Finding_co], Pending]] = deque()

    def __len__(self) -> int:
        return len(self._queue)

    def issue(self, trial: Trial[Finding_co]) -> None:
        self._queue.append((trial, self._backend.start(trial)))

    def collect(self) -> Finding_co:
        trial, pending = self._queue.popleft()
        try:
            outcome = pending()
        except WorkerError:
            # The same trial again. A fresh one would drop the cells that are hardest to count.
            outcome = self._backend.start(trial)()
        self.meter.spend(outcome.work, outcome.calls)
        finding: Finding_co = outcome.finding
        return finding

    def abandon(self) -> None:
        """Forget the trials that have not been collected. Their findings must stay unseen."""
        self._queue.clear()
        self._backend.abandon()
