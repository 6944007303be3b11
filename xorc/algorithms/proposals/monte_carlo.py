"""Naive Monte Carlo: the proposal that draws each counted variable by itself, according to its weights.

Each variable's draws are the bits of one integer, and their probabilities are exact.
"""

import math
import random

from xorc import prices
from xorc.algorithms.proposals.checker import Checker, Survey
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.algorithms.residual import MOST_ENTRIES, Residual
from xorc.arithmetic.weights import most_weight
from xorc.sat import Meter
from xorc.theory.bets import Odds

MOST_DRAWS = 1 << 16
"""The most samples that are drawn at once. Fewer are if their values, at 32 to an entry, would take too much memory."""


class NaiveMonteCarlo:
    left_out_bits = -math.inf

    def __init__(self, residual: Residual) -> None:
        self.odds = Odds(math.log2(most_weight(residual.formula, residual.weights)))
        self.residual, self._weights, self._checker = residual, residual.weights, Checker(residual.formula)
        self._counted = sorted(residual.formula.mentioned.intersection(residual.formula.counted))
        self._determined = sorted(residual.weights.keys() - residual.formula.counted)
        self._drawing = prices.BIT_WORK * (1 + len(self._counted) + 10 * len(self._weights))
        self.chunk = max(min(MOST_DRAWS, MOST_ENTRIES // (residual.formula.variables // 32 + 1)), 64)

    def hits(self, size: int, seed: int, meter: Meter) -> int:
        return self.checked(size, seed, meter).alive.bit_count()

    def checked(self, size: int, seed: int, meter: Meter) -> SampleBits:
        samples = self._drawn(size, random.Random(seed), meter)
        return samples._replace(alive=self._checker.models(samples, meter))

    def survey(self, size: int, conflicts: int, seed: int, meter: Meter) -> Survey:
        survey = self._checker.survey(self._drawn(size, random.Random(seed), meter), size, conflicts, meter)
        return survey._replace(work=self._drawing + survey.work)

    def _drawn(self, size: int, rng: random.Random, meter: Meter) -> SampleBits:
        everyone, true = (1 << size) - 1, {}
        for variable in self._counted:
            low, high = self._weights.get(variable, (1, 1))
            true[variable] = biased_bits(high, low + high, size, rng)
            true[-variable] = everyone ^ true[variable]
        for variable in self._determined:  # the lighter value is allowed only as often as its weight warrants
            low, high = self._weights[variable]
            true[variable if high > low else -variable] = biased_bits(abs(high - low), max(low, high), size, rng)
        meter.spend(self._drawing * (size + prices.MASK_BITS))
        return SampleBits(everyone, true)


def biased_bits(top: int, bottom: int, size: int, rng: random.Random) -> int:
    """Bits that are each 1 with probability exactly top / bottom: random digits are compared with the fraction's."""
    ones, level = 0, (1 << size) - 1
    while level and top:
        digit, top = divmod(2 * top, bottom)
        differing = level & rng.getrandbits(size)
        ones |= differing if digit else 0
        level ^= differing
    return ones
