"""Go on listing past where a count would stop. With many samples to draw, or no hash allowed, a long list pays."""

import math

from xorc.drawing.preparing import Preparing
from xorc.engines.method import DUE, Method, Quote
from xorc.settle.listing import LISTING_CONFLICTS
from xorc.theory.bets import FAR_BITS

SLOWING_MODELS = 10_000
"""Each so many models that have been listed add the work of finding a model again."""


class LongListing(Method):
    count: Preparing

    def quote(self) -> Quote | None:
        count, estimation = self.count, self.count.estimation
        if count.must_list:
            return DUE
        if not (count.is_supported and estimation.has_model):
            return None
        if estimation.is_trusted and not count.core.weights:
            bits = estimation.guess_bits
        elif estimation.is_trusted or not count.job.demand.bias:
            bits = min(estimation.guess_bits, len(count.core.formula.counted))  # each model weighs at least 1
        else:
            return None
        found = count.listing.found if count.listing else 0
        left = max(math.exp2(min(bits, FAR_BITS)) - found, found / 2, 1)
        return Quote(finish=left * estimation.model_work * (1 + left / SLOWING_MODELS))

    def step(self) -> None:
        count, before = self.count, self.meter.work
        listing = count.new_listing(None)
        found = listing.found
        if listing.extend(2 * found + 1, 2 * listing.conflicts + LISTING_CONFLICTS).is_all:
            count.settle(listing.weight)
        else:
            count.estimation.see(listing.weight)
            count.estimation.model_work = (self.meter.work - before) / (listing.found - found + 1)
