"""Choose the cheapest envelope on offer, once a few hits have confirmed its price. Those hits are not used."""

import math
from collections import Counter

from xorc.drawing.exact.hits import Envelope, hits_of
from xorc.drawing.methods.finisher import Finisher
from xorc.drawing.preparing import Preparing
from xorc.drawing.recipe import Piece
from xorc.engines.estimation import Offer, Source
from xorc.engines.methods.batches import BATCH_WORK, Batch
from xorc.engines.sample.coins import Coins
from xorc.theory.bets import FAR_BITS

TRIAL_HITS = 3
"""An envelope is chosen only after it has had so many hits, since a wrong guess could make drawing endless."""
MOST_ROUNDING = 1e-5
"""An envelope is passed over if the bound on its rounding, in total variation, is more than this."""


class EnvelopeHits(Finisher):
    """It passes over an envelope that can only count its hits."""

    def __init__(self, count: Preparing) -> None:
        super().__init__(count)
        self._hits: Counter[Source] = Counter()

    def price(self) -> float | None:
        if (name := self._cheapest()) is None:
            return None
        estimation = self.count.estimation
        return self.count.shared(estimation.sampling_price(estimation.offers[name]))

    def step(self) -> None:
        count, name = self.count, self._cheapest()
        assert name is not None
        offer = count.estimation.offers[name]
        is_proved = self._is_close(offer.source, count.pricing.lower_bits)
        if self._hits[offer.source] < min(TRIAL_HITS, count.job.demand.n) or not is_proved:
            count.estimation.offers[name] = self._tried(offer)
            return
        assert isinstance(offer.source, Coins | Envelope)
        tries = count.estimation.samples_per_hit(offer.source)
        drawer = hits_of(offer.source, count.core, 1 / tries)
        piece = Piece.of(name, drawer, count.core, tries * offer.work, offer.setup)
        left_out = offer.source.left_out_bits - count.pricing.lower_bits
        count.finish([piece._replace(bias=math.exp2(max(left_out, -FAR_BITS)) if left_out > -math.inf else 0.0)])

    def _cheapest(self) -> str | None:
        estimation = self.count.estimation
        prices = {
            name: estimation.sampling_price(offer)
            for name, offer in estimation.offers.items()
            if self._is_exact(offer.source) and (offer.is_tried or estimation.is_trusted)
        }
        return min(prices, key=prices.__getitem__, default=None) if estimation.has_model else None

    def _is_exact(self, source: Source) -> bool:
        """Whether it is likely to prove close, with a lower bound that is a few bits below the guess."""
        return isinstance(source, Coins | Envelope) and self._is_close(source, self.count.estimation.guess_bits - 3)

    def _is_close(self, source: Source, bits: float) -> bool:
        """For a count of at least 2^bits. The rounding of each try weighs more, the rarer the hits are."""
        rounding = 2 * source.odds.slack + source.odds.blur * math.exp2(min(source.odds.scale - bits, FAR_BITS))
        left_out = math.exp2(min(source.left_out_bits - bits, 0))
        return rounding < MOST_ROUNDING and left_out <= (self.count.job.demand.bias or MOST_ROUNDING)

    def _tried(self, offer: Offer) -> Offer:
        """Bet on a batch, as a count does, and measure its work."""
        if offer.source not in self._hits:
            offer = offer._replace(setup=max(offer.setup, self._work_of_one(offer.source) - offer.work))
        estimation, before = self.count.estimation, self.meter.work
        wanted = 2 * TRIAL_HITS * estimation.samples_per_hit(offer.source)
        size = math.ceil(min(wanted, max(BATCH_WORK, 4 * offer.setup) / offer.work))
        bet = estimation.tally.plan_batch(offer.source.odds, size)
        hits = Batch(size, self.job.seed()).run(offer.source, self.meter)
        estimation.tally.take_batch(bet, size, hits)
        self._hits[offer.source] += hits
        measured = max(self.meter.work - before - offer.setup, 0) / size
        return offer._replace(work=measured if measured * size > offer.setup else offer.work)

    def _work_of_one(self, source: Source) -> float:
        """A survey of tables prices a try in a full chunk. That hides what a small batch costs."""
        before = self.meter.work
        if not isinstance(source, Coins):
            source.hits(1, self.job.seed(), self.meter)
        return self.meter.work - before
