"""Guess the count, and bound it from below, by ever wider beams."""

from xorc import prices
from xorc.engines.cells.beam import beam
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote


class Beams(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._beams, self._work = 0, 0.0

    def quote(self) -> Quote | None:
        if not (self.count.estimation.is_guessed and self.count.estimation.is_rough):
            return None
        return Quote(step=max(self._work, prices.START_WORK, self._width * self.count.estimation.climb_work))

    @property
    def _width(self) -> int:
        return 4 << self._beams // 2

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        subject, width = estimation.subject, self._width
        bits = beam(subject, width, self.job.rng, self.meter, estimation.guess_bits + subject.surplus_bits)
        self._beams, self._work = self._beams + 1, self.meter.work - before
        estimation.add_estimate("beams", bits - subject.surplus_bits, width)
