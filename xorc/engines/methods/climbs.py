"""Guess the count, and bound it from below, by ever more climbs."""

from xorc import prices
from xorc.engines.cells.climb import climb
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.settle.listing import LISTING_CONFLICTS
from xorc.theory.guess import mean_bits


class Climbs(Method):
    """A step bets on the mean of half as many climbs as all steps before it."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._done = 0

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if not (estimation.has_model and estimation.is_rough):
            return None
        step = max((self._next + 1) * estimation.climb_work, prices.START_WORK)
        return Quote(step) if estimation.is_guessed else DUE

    def step(self) -> None:
        estimation, before, climbs = self.count.estimation, self.meter.work, self._next
        is_hopeless = not estimation.is_guessed and estimation.model_conflicts > LISTING_CONFLICTS / 4
        estimation.is_guessed = True
        if is_hopeless:  # models are so hard to find that a climb would get nowhere
            estimation.last_climb_work = estimation.model_work
            return
        subject = estimation.subject
        guess_bits = estimation.guess_bits + subject.surplus_bits if self._done else 0.0
        estimates = [(climb(subject, self.job.rng, self.meter, guess_bits), 1.0) for _ in range(climbs)]
        estimation.add_estimate("climbs", mean_bits(estimates) - subject.surplus_bits, climbs)
        self._done, estimation.last_climb_work = self._done + climbs, (self.meter.work - before) / climbs

    @property
    def _next(self) -> int:
        return max(self._done // 2, 1)
