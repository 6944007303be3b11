"""Bets against "the count is n". docs/guarantee.md shows that each pays at most 1 on average if the count is n.

An e-value against more rises with n, and one against fewer falls. Counts are given in bits.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from xorc.records import NamedTuple
from xorc.theory.variance import Spread

EValue = Callable[[float], float]

SUM_ROUNDING = 2.0**-47
"""The proofs allow this for each sum of logarithms, as a share of the largest term: 32 times a float's error."""
FAR_BITS = 200
"""A ratio of counts is clamped at so many bits, which keeps it within a float."""


def _mean(bits: float, scale: float) -> float:
    """2^(bits − scale). Counts further off are clamped, where every e-value is far from 1."""
    return math.exp2(max(-FAR_BITS, min(bits - scale, FAR_BITS)))


def squared_e_value(excess: float, variance: float, offset: float | None) -> float:
    """For a relative `excess` with mean 0 and at most that variance. With no offset it is doubled, for a first bet."""
    deviations = excess / math.sqrt(variance)
    if offset is None:
        return 2 * max(deviations, 0) ** 2
    return max(offset + deviations, 0) ** 2 / (1 + offset**2)


class Reading(NamedTuple):
    """A cell has this size under `depth` further XORs. Unless `is_whole`, that is only a part of it."""

    size: float = 0.0
    depth: int = 0
    is_whole: bool = False


class CellBet(NamedTuple):
    """A bet on a cell of mean size N / 2^scale, which gets one more XOR whenever its size reaches `cap`.

    It pays by the square of the size's deviation. Each count n is judged at the first depth where its mean is at most
    `fit`. The variance over the squared mean is then at most `floor`, or else what `spread` gives at depth 0.

    An `offset` adds to the deviation, so that noise loses less. With none, only one of the two e-values is ever paid,
    so each is doubled. That is fair only while the two products are equal: in the first bet.
    """

    scale: float
    spread: Spread
    floor: float
    cap: float
    fit: float
    offset: float | None

    def against_more(self, reading: Reading) -> EValue:
        size, depth, is_whole = reading

        def e_value(bits: float) -> float:
            mean = _mean(bits, self.scale)
            if not is_whole or (depth and mean <= self.fit * 2 ** (depth - 1)):  # it was full where n is judged
                return 0.0
            return self._pay(1 - size * 2**depth / mean, mean)

        return e_value

    def against_fewer(self, reading: Reading) -> EValue:
        size, depth, is_whole = reading

        def e_value(bits: float) -> float:
            mean = _mean(bits, self.scale)
            if not is_whole and mean > self.fit * 2**depth:  # it has not got to where n is judged
                return 0.0
            return self._pay(min(size * 2**depth / mean, self.cap / min(mean, self.fit)) - 1, mean)

        return e_value

    def _pay(self, excess: float, mean: float) -> float:
        return squared_e_value(excess, max(self.spread.relative(mean), self.floor), self.offset)


class Odds(NamedTuple):
    """A sample is a hit with probability N / 2^scale, but for rounding: a factor 2^±slack, and then ±blur."""

    scale: float
    slack: float = 0.0
    blur: float = 0.0


class BatchBet(NamedTuple):
    """A bet on the hits among some samples. Each hit multiplies its e-value by e^tilt, or divides it by that."""

    odds: Odds
    tilt: float

    @classmethod
    def around(cls, chance: float, ratio: float, hits: float, odds: Odds) -> BatchBet:
        """Near the tilt that best tells the chance of a hit from `ratio` times more, and less.

        It is steeper until that many hits can tell them apart. Few tilts occur, so that batches can be merged.
        """
        least = math.log(ratio)
        wanted = max(least, 1 / math.sqrt(hits + 4)) / (1 - min(chance, 0.75))
        return cls(odds, least * 2 ** math.floor(math.log2(wanted / least) + 0.2))

    def log_against_more(self, size: int, hits: int, bits: float) -> float:
        scale, slack, blur = self.odds
        least = min(max(_mean(bits - slack, scale) - blur, 0), 1) if bits - slack > scale - FAR_BITS else 0
        return -self.tilt * hits - size * math.log1p(least * math.expm1(-self.tilt))

    def log_against_fewer(self, size: int, hits: int, bits: float) -> float:
        scale, slack, blur = self.odds
        most = min(_mean(bits + slack, scale) + blur, 1)
        return self.tilt * hits - size * math.log1p(most * math.expm1(self.tilt))


def against_estimate(estimate_bits: float) -> EValue:
    """For any estimate whose mean is at most the count. This is Markov's inequality: it needs no variance."""
    return lambda bits: _mean(estimate_bits, bits) * (estimate_bits > bits - FAR_BITS)
