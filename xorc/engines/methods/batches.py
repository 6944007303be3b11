"""Draw from the cheapest envelope on offer, and bet on how many draws are hits."""

import math
from contextlib import ExitStack
from typing import NamedTuple

from xorc.engines.counting import Counting
from xorc.engines.estimation import Offer, Source
from xorc.engines.method import Method, Quote
from xorc.jobs.workers import Runner
from xorc.sat import Meter

BATCH_WORK = 0.15
"""A batch takes at most this much work, or four times its setup if that is more."""
POLISH_HITS = 1_000
"""A batch aims at up to so many hits, for a closer estimate, where they are nearly free."""


class Batch(NamedTuple):
    size: int
    seed: int

    def run(self, source: Source, meter: Meter) -> int:
        starts = range(0, self.size, source.chunk)
        return sum(source.hits(min(source.chunk, self.size - at), self.seed + (at << 128), meter) for at in starts)


class Batches(Method):
    """A step is a batch for each job. None is left under way, so no other bet can overtake one."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._runner: tuple[Source, Runner[int]] | None = None
        self._closing = count.closing.enter_context(ExitStack())

    def quote(self) -> Quote | None:
        if (name := self._cheapest()) is None:
            return None
        estimation = self.count.estimation
        return Quote(finish=self.count.shared(estimation.sampling_price(estimation.offers[name])))

    def step(self) -> None:
        estimation, name = self.count.estimation, self._cheapest()
        assert name is not None
        offer, tally = estimation.offers[name], estimation.tally
        runner, size = self._runner_for(offer), self._size(offer)
        number = min(math.ceil(estimation.samples_left(offer.source) / size), runner.jobs)
        bets = [tally.plan_batch(offer.source.odds, size) for _ in range(number)]
        for _ in bets:
            runner.issue(Batch(size, self.job.seed()))
        before = self.meter.work
        for bet in bets:
            tally.take_batch(bet, size, runner.collect())
        work = max((self.meter.work - before) / number - offer.setup, 0) / size
        estimation.offers[name] = offer._replace(work=work or offer.work)
        estimation.has_model |= tally.found > 0
        estimation.engine = "sample"

    def _cheapest(self) -> str | None:
        estimation = self.count.estimation
        ready = [name for name, offer in estimation.offers.items() if offer.is_tried or estimation.is_trusted]
        if not estimation.has_model:
            return None
        return min(ready, key=lambda name: estimation.sampling_price(estimation.offers[name]), default=None)

    def _runner_for(self, offer: Offer) -> Runner[int]:
        if self._runner is None or self._runner[0] is not offer.source:
            self._closing.close()
            is_slow = self.count.estimation.sampling_price(offer) > BATCH_WORK
            self._runner = offer.source, self.count.runner(offer.source, is_slow, self._closing)
        return self._runner[1]

    def _size(self, offer: Offer) -> int:
        """Enough to finish, and more for a closer estimate where they are cheap."""
        estimation, (source, work, setup, _) = self.count.estimation, offer
        polished = min(POLISH_HITS * estimation.samples_per_hit(source), estimation.spare_work / work)
        return math.ceil(min(max(estimation.samples_left(source), polished), max(BATCH_WORK, 4 * setup) / work))
