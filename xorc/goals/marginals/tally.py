"""From the hits of each variable in a run of independent samples, to intervals that all hold at once.

They are read at the end, and at each *look* before it, so that a run that is stopped has some, and one whose shares
are all near 0 or 1 can end early. The looks are at numbers of samples that depend on no sample.
"""

import math
from collections.abc import Sequence
from functools import cache
from operator import add

from xorc.algorithms.marginals.share import Share, Shares
from xorc.theory.binomial import deviations, interval, trials_for

EARLY_RISK = 0.2
"""This share of δ goes to the looks before the last."""
LOOK_GROWTH = 1.25
"""A look has at least so many times the samples of the one before."""


def samples_for(rows: int, error: float, delta: float) -> int:
    return trials_for(error, deviations(delta * (1 - EARLY_RISK) / rows))


class Tally:
    """For variables that are not in the backbone, and samples that are within `bias` of the true law."""

    def __init__(self, variables: Sequence[int], error: float, delta: float, bias: float) -> None:
        self.variables, self._error, self._bias = variables, error, bias
        self.needed, self.samples = samples_for(len(variables), error - bias, delta), 0
        looks = 1 + math.log(self.needed, LOOK_GROWTH)
        self._last, self._early = (
            deviations(delta * each / len(variables)) for each in (1 - EARLY_RISK, EARLY_RISK / looks)
        )
        self._hits, self._looked_at, self.is_done = [0] * len(variables), 0, False

    def add(self, size: int, hits: Sequence[int]) -> Shares:
        """Returns no shares unless this is a look."""
        self.samples, self._hits = self.samples + size, list(map(add, self._hits, hits))
        if self.samples < min(LOOK_GROWTH * self._looked_at, self.needed):
            return {}
        self._looked_at, shares, share_of = self.samples, Shares(), cache(self._share)
        for variable, true in zip(self.variables, self._hits):
            shares[variable], shares[-variable] = share_of(true), share_of(self.samples - true)
        self.is_done = all(each.upper - each.probability <= self._error for each in shares.values())
        return shares

    def _share(self, hits: int) -> Share:
        """A literal that no sample holds is given half a hit, since some model holds it."""
        lower, upper = interval(hits, self.samples, self._last if self.samples >= self.needed else self._early)
        probability = min(max(hits, 0.5), self.samples - 0.5) / self.samples
        return Share(probability, max(lower - self._bias, 0.0), min(upper + self._bias, 1.0))
