"""Bound a count of several parts from below, by the product of a beam in each."""

import math

from xorc import prices
from xorc.engines.cells.beam import beam
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote

_FIRST_WIDTH = 8


class PartBeams(Method):
    """The beams are independent, so the mean of their product is at most the count."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._width, self._work = _FIRST_WIDTH, 0.0

    def quote(self) -> Quote | None:
        """Its price grows with the width even where the last beams were cheap, so that they come to an end."""
        if not (self.count.is_supported and self.count.estimation.parts):
            return None
        copies = sum(part.estimation.copies_work for part in self.count.parts if not part.is_known)
        return Quote(step=max(2 * self._work, self._width * max(copies, prices.START_WORK / 4 / _FIRST_WIDTH)))

    def step(self) -> None:
        before, each = self.meter.work, []
        for part in self.count.estimation.parts:
            if part.is_known:
                each.append(part.bounds.low)
                continue
            subject = part.estimation.subject
            bits = beam(subject, self._width, self.job.rng, self.meter, part.guess_bits + subject.surplus_bits)
            each.append(bits - subject.surplus_bits)
        self.count.estimation.tally.evidence.add_estimate(math.fsum(each), self.count.estimation.rough_stake)
        self._width, self._work = self._width * 3 // 2, self.meter.work - before
