"""Guess the count, and bound it from below, by climbs."""

from xorc import prices
from xorc.engines.cells.climb import climb
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.settle.listing import LISTING_CONFLICTS


class Climbs(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._climbs = 0

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if not estimation.has_model or estimation.is_trusted:
            return None
        step = max(2 * estimation.climb_work, prices.START_WORK)
        return Quote(step) if estimation.is_guessed else DUE

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        if not estimation.is_guessed and estimation.model_conflicts > LISTING_CONFLICTS / 4:
            estimation.is_guessed, estimation.last_climb_work = True, estimation.model_work  # a climb would get nowhere
            return
        subject = estimation.subject
        guess_bits = estimation.guess_bits + subject.surplus_bits if self._climbs else 0.0
        bits = climb(subject, self.job.rng, self.meter, guess_bits) - subject.surplus_bits
        estimation.add_estimate("climbs", bits)
        estimation.is_guessed = True
        self._climbs, estimation.last_climb_work = self._climbs + 1, self.meter.work - before
