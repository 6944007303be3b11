"""The simplest envelope: every assignment to the counted variables, each drawn by its weight."""

import math
import random

from xorc import prices
from xorc.engines.sample.checker import Checker, Survey
from xorc.engines.sample.propagation import Samples
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.weights import most_weight
from xorc.theory.bets import Odds

COIN_CHUNK = 1 << 16
"""The most samples that are drawn at once."""
COIN_BITS = 1 << 29
"""The most samples times variables that are drawn at once, which bounds their memory."""


class Coins:
    left_out_bits = -math.inf

    def __init__(self, core: Core) -> None:
        self.odds = Odds(math.log2(most_weight(core.formula, core.weights)))
        self.core, self._weights, self._checker = core, core.weights, Checker(core.formula)
        self._counted = sorted(core.formula.mentioned.intersection(core.formula.counted))
        self._determined = sorted(core.weights.keys() - core.formula.counted)
        self._drawing = prices.COIN_WORK * (1 + len(self._counted) + 10 * len(self._weights))
        self.chunk = max(min(COIN_CHUNK, COIN_BITS // (core.formula.variables + 1)), 64)

    def hits(self, size: int, seed: int, meter: Meter) -> int:
        return self._checker.count(self._drawn(size, random.Random(seed), meter), meter)

    def checked(self, size: int, seed: int, meter: Meter) -> Samples:
        """The hits are alive, with their values on the counted variables that the formula mentions."""
        samples = self._drawn(size, random.Random(seed), meter)
        return samples._replace(alive=self._checker.models(samples, meter))

    def survey(self, size: int, conflicts: int, seed: int, meter: Meter) -> Survey:
        survey = self._checker.survey(self._drawn(size, random.Random(seed), meter), size, conflicts, meter)
        return survey._replace(work=self._drawing + survey.work)

    def _drawn(self, size: int, rng: random.Random, meter: Meter) -> Samples:
        everyone, true = (1 << size) - 1, {}
        for variable in self._counted:
            low, high = self._weights.get(variable, (1, 1))
            true[variable] = coins(high, low + high, size, rng)
            true[-variable] = everyone ^ true[variable]
        for variable in self._determined:  # the lighter value is allowed only as often as its weight warrants
            low, high = self._weights[variable]
            true[variable if high > low else -variable] = coins(abs(high - low), max(low, high), size, rng)
        meter.spend(self._drawing * (size + prices.MASK_BITS))
        return Samples(everyone, true)


def coins(top: int, bottom: int, size: int, rng: random.Random) -> int:
    """Bits that are each 1 with probability exactly top / bottom: random digits are compared with the fraction's."""
    ones, level = 0, (1 << size) - 1
    while level and top:
        digit, top = divmod(2 * top, bottom)
        differing = level & rng.getrandbits(size)
        ones |= differing if digit else 0
        level ^= differing
    return ones
