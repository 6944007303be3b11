"""Under lopsided weights: prove how light every model is, draw among those that light, and list the heaviest first."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.light.floors import Costs, Floors, Group, tree_work
from xorc.engines.method import DUE, Method, Quote
from xorc.sat import Undecided
from xorc.theory.variance import LN2, log_sum

if TYPE_CHECKING:
    from xorc.engines.light.envelope import FlooredCoins

MOST_LISTED = 2_048
"""After so many of the heaviest models, listing is left to the other methods."""
PATIENCE = 10
"""Where weights are too lopsided to hash cheaply, finishing is taken to cost this many times the work so far."""

_NAME = "floors"
_FIRST_CONFLICTS = 2_000
_SURVEY_SAMPLES = 4_096
_NEGLIGIBLE_BITS = 50
"""A share of the count this small lies well within the margin by which every interval is rounded outward."""


class Lopsided(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._work, self._conflicts = 0.0, _FIRST_CONFLICTS
        self._floor = 0
        """The sum of the floors when they last gave a bound."""

    def quote(self) -> Quote | None:
        options = self.job.options
        if options.hash_over == "declared" and options.engine != "sample":
            return None
        if not self._costs.by_literal or (self._work and self._is_spent):
            return None
        if not self._is_dear:
            return Quote(step=self._slice + self._survey_work)
        return Quote(self._slice, PATIENCE * self._work) if self._work else DUE

    def step(self) -> None:
        estimation, before, floors = self.count.estimation, self.meter.work, self._floors
        try:
            while self.meter.work < before + self._slice and not (floors.is_all or self._is_spent):
                floors.advance(self._conflicts)
                if floors.is_tight and not floors.listed:
                    break
        except Undecided:
            self._conflicts *= 2
        if floors.is_all:
            self.count.settle(floors.listed_weight)
            return
        estimation.see(floors.seen)
        if floors.seen and self._is_dear:  # which spares the first climb
            estimation.add_guess(_NAME, math.log2(floors.seen))
            estimation.is_listed_by_weight = not self.count.wants_draws
        self._work += self.meter.work - before
        before = self.meter.work
        self._bound(floors)
        if floors.is_tight and not floors.listed and self._is_dear and not self.count.wants_draws:
            self._spare_copies(floors.groups)
        self._work += self.meter.work - before

    @cached_property
    def _costs(self) -> Costs:
        return Costs.of(self.count.core.weights)

    @cached_property
    def _floors(self) -> Floors:
        return Floors(self.count.core, self._costs, self.meter)

    @property
    def _is_dear(self) -> bool:
        """Whether the weights would be so many copies that even a climb is slow, and most are for light literals."""
        work = self.count.estimation.copies_work
        return prices.START_WORK / 2 < work < 4 * prices.COPY_CLIMB_WORK * self._light_bits**2

    @cached_property
    def _light_bits(self) -> float:
        pairs = (self.count.core.weights[abs(literal)] for literal in self._costs.by_literal)
        return sum(math.log2(max(pair)) - math.log2(min(pair)) for pair in pairs)

    @property
    def _is_spent(self) -> bool:
        """A run of samples has use only for the envelope."""
        return self._floors.is_tight if self.count.wants_draws else self._floors.listed > MOST_LISTED

    @property
    def _survey_work(self) -> float:
        """Roughly, for an envelope that a step may yield."""
        coins = 10 * prices.COIN_WORK * _SURVEY_SAMPLES * len(self.count.core.weights)
        return coins + prices.NUMPY_WORK * (not self._floor)

    @property
    def _slice(self) -> float:
        return max(self._work / 2, prices.START_WORK / 4)

    def _envelope(self, groups: list[Group]) -> FlooredCoins:
        from xorc.engines.light.envelope import FlooredCoins

        return FlooredCoins(self.count.core, self._costs, groups, self.meter)

    def _bound(self, floors: Floors) -> None:
        """Once a model is listed, the floors hold only for the others, so their envelope is no longer offered."""
        estimation, groups = self.count.estimation, [group for group in floors.groups if group.floor]
        floor = sum(group.floor for group in groups)
        is_affordable = floors.is_tight or tree_work(groups) < self._work / 2
        if floor > self._floor and is_affordable:
            envelope = self._envelope(groups)
            self._floor, bits = floor, envelope.odds.scale + envelope.odds.slack
            listed = math.log(floors.listed_weight) if floors.listed else -math.inf
            estimation.tally.cap_at(log_sum([listed, bits * LN2]) / LN2)
            if not floors.listed:
                size = min(_SURVEY_SAMPLES, envelope.chunk)
                estimation.offer(_NAME, envelope, envelope.survey(size, self._conflicts, self.job.seed(), self.meter))

    def _spare_copies(self, groups: list[Group]) -> None:
        """If the models above the floors weigh next to nothing, hashes need only those at the floors."""
        from xorc.engines.light.heaviest import at_floors

        estimation, others = self.count.estimation, Group.above(groups, 1)
        if others.floor <= len(self._costs.repeated(others.literals)):
            odds = self._envelope([others]).odds
            if odds.scale + odds.slack > math.log2(estimation.tally.seen) - _NEGLIGIBLE_BITS:
                return
        estimation.hash_instead(*at_floors(self.count.core, self._costs, groups))
