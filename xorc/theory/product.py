"""One bet on a product of independent estimates. docs/components.md has the proofs.

Each estimate has its component's count as its mean. Its variance over the squared mean has a bound that holds whatever
the count is, and is called its variance here. Counts are given in bits.
"""

import math
from collections.abc import Sequence

from xorc.records import NamedTuple
from xorc.theory.bets import FAR_BITS, EValue, Odds, squared_e_value

ROUNDING_MARGIN = 1.05
"""The variance is made this many times smaller than the tolerance needs, to leave room for rounding."""

_SURE_HITS, _SURE_FACTOR = 50, 1024
"""An estimate from so many hits is that many times too high with a chance below 10^-128."""


class Estimate(NamedTuple):
    """Rounding leaves it somewhere between these."""

    low: float
    high: float


class ProductBet(NamedTuple):
    """It pays as a cell does, by the square of the deviation. No `offset` is fair only in the first bet."""

    variance: float
    offset: float | None

    @classmethod
    def showing(cls, squares: float, ratio: float, offset: float | None) -> "ProductBet":
        """Counts that lie so many squared deviations above and below the estimate are `ratio`² apart."""
        return cls(((ratio**2 - 1) / (ratio**2 + 1)) ** 2 / squares / ROUNDING_MARGIN, offset)

    def against_more(self, estimate: Estimate) -> EValue:
        return lambda bits: self._pay(1 - math.exp2(min(estimate.high - bits, FAR_BITS)))

    def against_fewer(self, estimate: Estimate) -> EValue:
        return lambda bits: self._pay(math.exp2(min(estimate.low - bits, FAR_BITS)) - 1)

    def shares(self, prices: Sequence[float]) -> list[float]:
        """The variance of each component, at the least price in all, if each price is in inverse proportion to it."""
        roots = list(map(math.sqrt, prices))
        each = math.log1p(self.variance) / sum(roots)
        return [math.expm1(each * root) for root in roots]

    def _pay(self, excess: float) -> float:
        return squared_e_value(excess, self.variance, self.offset)


def cap_for(variance: float) -> float:
    """The first cell of a dense hash that is smaller than this gives an estimate of that variance."""
    return 3 + 3 / variance


def hits_for(variance: float, odds: Odds) -> int:
    """To draw until there are so many hits gives an estimate of that variance."""
    return max(2 + math.ceil(1 / variance), _SURE_HITS if odds.blur else 0)


def from_draws(hits: int, draws: int, odds: Odds) -> Estimate:
    """The last of the draws was the last of the hits (Haldane's estimator)."""
    chance = (hits - 1) / (draws - 1)
    blur, bits = _SURE_FACTOR * odds.blur / chance, odds.scale + math.log2(chance)
    low = bits - odds.slack + math.log2(1 - blur) if blur < 1 else -math.inf
    return Estimate(low, bits + odds.slack + math.log2(1 + blur))
