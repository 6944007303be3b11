"""Guess the count, and bound it from below, by ever wider beams. Where they agree, no pilot is needed."""

from xorc import prices
from xorc.engines.cells.beam import beam
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote

AGREEING_BITS = 1.2
"""Three beams in a row that lie this near to the guess confirm it."""


class Beams(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._estimates: list[float] = []
        self._work = 0.0

    def quote(self) -> Quote | None:
        if not (self.count.is_supported and self.count.estimation.is_guessed) or self.count.estimation.tally.found:
            return None
        return Quote(step=max(self._work, prices.START_WORK, prices.BEAM_CLIMBS * self.count.estimation.climb_work))

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        subject, width = estimation.subject, 8 << len(self._estimates) // 3
        bits = beam(subject, width, self.job.rng, self.meter, estimation.guess_bits + subject.surplus_bits)
        self._estimates.append(bits - subject.surplus_bits)
        self._work = self.meter.work - before
        estimation.add_estimate("beams", self._estimates[-1], width)
        agreeing = [each for each in self._estimates[-3:] if abs(each - estimation.guess_bits) <= AGREEING_BITS]
        if len(agreeing) == 3:
            estimation.locate(estimation.guess_bits)
