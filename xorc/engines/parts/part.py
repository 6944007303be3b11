"""A part has a schedule of its own, which runs until it has a good guess and has found the cheapest way to estimate.

Only its certain bounds are kept. Its bets steer it, and bound nothing.
"""

import math
from dataclasses import replace
from typing import Any

from xorc.engines.cells.trial import Subject
from xorc.engines.counting import Counting
from xorc.engines.estimation import Offer, Source
from xorc.engines.methods.batches import BATCH_WORK, Batch, Batches
from xorc.engines.methods.cells import Cells
from xorc.engines.parts.trials import DrawsUntil, FirstSmallCell
from xorc.engines.schedule import Schedule
from xorc.engines.table import rows_of
from xorc.engines.trace import Turn
from xorc.jobs.job import Job
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.theory.cell_plan import LARGEST_CELL_MODELS, ROUGH_MODELS, TRUSTED_MODELS
from xorc.theory.product import Estimate, cap_for, hits_for

OWN_METHODS = ("listing", "lopsided", "coins", "relax", "climbs", "buckets", "beams", "pilot")
"""The methods that each part runs for itself."""
_CHOOSING = {"cells": f"{__name__}.ChooseCells", "batches": f"{__name__}.ChooseEnvelope"}
_KNOWN_SHARE = 0.01
"""Certain bounds that take up no more than this share of the tolerance, over all parts, need no estimate."""


class _SilentJob(Job):
    def update(self, **changes: Any) -> None:
        """The caller hears only of the whole."""


class Part(Counting):
    """One of so many `parts`. It has a model."""

    def __init__(self, core: Core, parts: int, whole: Job) -> None:
        tolerance = math.log1p(min(whole.options.epsilon, 3))
        # At this tolerance, its methods quote about what its share of the product's variance costs.
        epsilon = max(math.expm1(tolerance / math.sqrt(parts)), 1e-9)
        options = replace(whole.options, epsilon=epsilon, seed=whole.seed())
        super().__init__(_SilentJob(core, 1, options, whole.result, Meter(whole.meter.deadline), whole.caller))
        self.is_tidy = self.is_supported = self.estimation.has_model = True
        self.is_ready, self.price = False, 0.0
        self.exact: int | None = None
        self.offer: Offer | None = None
        """The envelope that it is to be drawn from. With none, it is hashed."""
        self._known_bits = _KNOWN_SHARE * tolerance / parts
        rows = [row for row in rows_of(whole) if row.name in OWN_METHODS or row.name in _CHOOSING]
        self._schedule = Schedule(self, [row._replace(method=_CHOOSING.get(row.name, row.method)) for row in rows])

    def take_turn(self, meter: Meter) -> None:
        own = self.job.meter
        work, calls = own.work, own.calls
        self._schedule.take_turn()
        meter.spend(own.work - work, own.calls - calls)
        if self.is_known:
            self.is_ready, self.price = True, 0.0
        if self.is_ready:
            self.close()

    def settle(self, count: int) -> None:
        self.exact = self.estimation.tally.seen = self.estimation.tally.most = count
        self.estimation.tally.guess_at(math.log2(count))

    def shared(self, work: float) -> float:
        """The jobs are shared out between the parts later."""
        return work

    def report(self, turn: Turn) -> None:
        """The whole traces its own turns only."""

    @property
    def bounds(self) -> Estimate:
        """They are certain."""
        return Estimate(math.log2(self.estimation.tally.seen), math.log2(self.estimation.tally.most))

    @property
    def guess_bits(self) -> float:
        return min(max(self.estimation.guess_bits, self.bounds.low), self.bounds.high)

    @property
    def is_known(self) -> bool:
        return self.bounds.high - self.bounds.low <= self._known_bits

    @property
    def means(self) -> Subject | Source:
        return self.offer.source if self.offer else self.estimation.subject

    def trials(self, place: int, variance: float, jobs: int) -> list[FirstSmallCell] | list[DrawsUntil]:
        """Their mean has that variance. There are several if one would be too large, or to keep so many jobs busy."""
        seed, number = self.job.seed, max(min(jobs, int(cap_for(variance) / ROUGH_MODELS)), 1)
        if self.offer:
            hits, source = hits_for(variance * number, self.offer.source.odds), self.offer.source
            return [DrawsUntil(place, hits, self.estimation.samples_per_hit(source), seed()) for _ in range(number)]
        number = max(number, math.ceil(cap_for(variance) / LARGEST_CELL_MODELS))
        cap = cap_for(variance * number)
        rows = max(math.ceil(self.guess_bits + self.estimation.subject.surplus_bits - math.log2(cap)), 0)
        return [FirstSmallCell(place, cap, rows, seed()) for _ in range(number)]


class ChooseCells(Cells):
    count: Part

    def step(self) -> None:
        self.count.is_ready = True


class ChooseEnvelope(Batches):
    """It draws until a few hits have confirmed the price, since a wrong guess could make the estimate endless."""

    count: Part

    def step(self) -> None:
        estimation, name = self.count.estimation, self._cheapest()
        assert name is not None
        offer, tally = estimation.offers[name], estimation.tally
        if tally.found >= TRUSTED_MODELS:
            self.count.is_ready, self.count.offer = True, offer
            return
        wanted = 3 * TRUSTED_MODELS * estimation.samples_per_hit(offer.source)
        size = math.ceil(min(wanted, max(BATCH_WORK, 4 * offer.setup) / offer.work))
        bet, before = tally.plan_batch(offer.source.odds, size), self.meter.work
        tally.take_batch(bet, size, Batch(size, self.job.seed()).run(offer.source, self.meter))
        estimation.offers[name] = offer._replace(
            work=max(self.meter.work - before - offer.setup, 0) / size or offer.work
        )
