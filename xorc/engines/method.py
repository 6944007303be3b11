"""What the schedule asks of a method."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from xorc.engines.counting import Counting


class Quote(NamedTuple):
    """In work: what the next step costs as help to other methods, and what finishing the count this way costs.

    Either is infinite where it does not apply. A step that `is_due` is taken whatever it costs.
    """

    step: float = math.inf
    finish: float = math.inf
    is_due: bool = False


DUE = Quote(is_due=True)


class Method(ABC):
    """It is made anew for each core, calls no other method, and leaves what it learns in `count`."""

    def __init__(self, count: Counting) -> None:
        self.count, self.job, self.meter = count, count.job, count.job.meter

    @abstractmethod
    def quote(self) -> Quote | None:
        """None if it has nothing to do now. It is asked before every turn, so it must be cheap."""

    @abstractmethod
    def step(self) -> None:
        """Do a bounded amount of work."""
