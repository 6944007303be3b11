"""Work that may not pay, done in step with the work that it might save."""

import math
from collections.abc import Iterator

from xorc.sat import Meter

Steps = Iterator[float]
"""Before each step, it yields the work that it expects the step to take."""


class Sideline:
    def __init__(self, steps: Steps, meter: Meter) -> None:
        self._steps, self._meter = steps, meter
        self.spent = self._next = 0.0

    def advance(self, allowance: float, worth: float = math.inf) -> bool:
        """Take the next step if it is worth its work, and all steps together stay within the allowance."""
        if self._next >= worth or self.spent + self._next > allowance:
            return False
        before = self._meter.work
        self._next = next(self._steps, math.inf)
        self.spent += self._meter.work - before
        return True
