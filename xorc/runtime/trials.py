"""A trial is a unit of work. It depends on nothing but its fields and its subject, so it can run anywhere."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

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
