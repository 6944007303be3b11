"""What the portfolio asks of a method."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, Self

from xorc import prices
from xorc.portfolio.findings import Finding
from xorc.records import NamedTuple
from xorc.runtime.job import Job
from xorc.runtime.trials import Runner

if TYPE_CHECKING:
    from xorc.portfolio.view import EstimationView, View


class Quote(NamedTuple):
    """In work: what the next step costs as help to other methods, and what meeting the goal this way costs.

    Either is infinite where it does not apply. A step that `is_due` is taken whatever it costs.
    """

    step: float = math.inf
    finish: float = math.inf
    is_due: bool = False


DUE = Quote(is_due=True)


class MethodRow(NamedTuple):
    """`path` names a class within xorc. It is imported, and asked for a quote, only while the row `applies`.

    As a helper, the method may use up to `share` of the lowest price of the goal. Once the goal is out of reach, it may
    use `far_share` times the work of all other methods on each job. `stage` is for the progress line.
    """

    name: str
    path: str
    stage: str
    share: float = 0.0
    applies: Callable[[View], bool] = lambda view: True
    far_share: float = 0.0


class Method(ABC):
    """It serves one residual formula. It reads the view, and can change it only by the findings that it yields."""

    tuning: Any = None
    """Its constants. A test or a benchmark may pass in another of the same type."""

    def __init__(self, view: View, job: Job) -> None:
        self.view, self.job, self.meter = view, job, job.meter
        self.tuning = next((each for each in job.tunings if type(each) is type(self.tuning)), self.tuning)
        self.closing = ExitStack()
        """It is closed when the residual formula changes or the run ends, if not before."""
        self.set_up()

    def set_up(self) -> None:  # noqa: B027
        """Make what it keeps from turn to turn."""

    @property
    def estimation(self) -> EstimationView:
        return self.view.estimation

    def runner(self, subject: object, is_slow: bool = False) -> Runner[Any]:
        return self.closing.enter_context(self.job.runner(subject, is_slow))

    def shared(self, work: float) -> float:
        """What work costs that all jobs can share, once workers have started."""
        return min(work, prices.START_WORK + work / self.job.jobs) if self.view.goal.is_parallel else work

    @abstractmethod
    def quote(self) -> Quote | None:
        """None if it has nothing to do now. It is asked before every turn, so it must be cheap."""

    @abstractmethod
    def step(self) -> Iterator[Finding]:
        """Do a bounded amount of work, and charge it to the meter. The view shows each finding once it is yielded."""

    def inherit(self, earlier: Self) -> None:  # noqa: B027
        """Take what is still of use from the one that served an earlier residual formula."""
