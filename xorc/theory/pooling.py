"""Pool the runs of several estimators into one guess with a standard error. No bound rests on it.

Each estimator's mean is at most the count. So by Markov's inequality it is seldom far too high, and a poor one is
usually too low. The guess is therefore that of one estimator: the one that is highest when three errors are taken off.
"""

import math
from collections.abc import Iterable, Sequence

from xorc.records import NamedTuple
from xorc.theory.powers import LN2, mean_bits

LEAST_RUNS = 4
"""Fewer runs say too little about their error."""
UNKNOWN_ERROR_BITS = 1.5
"""In the choice among estimators, this stands in for an error that is not known."""


class EstimatorRun(NamedTuple):
    """An estimate in bits. Its variance falls with its `size`, which only has to be on one scale within a `source`."""

    source: str
    bits: float
    size: float


class PooledGuess(NamedTuple):
    bits: float
    error: float | None = None
    source: str = ""

    def is_within(self, bits: float) -> bool:
        """Whether its standard error is at most so many bits."""
        return self.error is not None and self.error <= bits


def pooled(runs: Sequence[EstimatorRun]) -> PooledGuess:
    """The mean of one source's larger runs, since the smaller ones have heavier tails.

    >>> guess = pooled([EstimatorRun("a", bits, 8) for bits in (9.8, 10.1, 10.2, 9.9)] + [EstimatorRun("a", 2.0, 1)])
    >>> round(guess.bits, 2), round(guess.error, 2)
    (10.01, 0.11)
    """
    largest = max(run.size for run in runs)
    kept = [(bits, size) for _, bits, size in runs if 4 * size >= largest]
    mean, count = mean_bits(kept), len(kept)
    if count < LEAST_RUNS or mean == -math.inf:
        return PooledGuess(mean, None, runs[0].source)
    total, floor = sum(size for _, size in kept), min(bits for bits, _ in kept if bits > -math.inf) - 2
    logs = [(max(bits, floor) * LN2, size) for bits, size in kept]
    centre = sum(log * size for log, size in logs) / total
    # The runs are taken to be lognormal, since the rare high ones that carry the mean may not have been seen.
    each = sum(size * (log - centre) ** 2 for log, size in logs) / total * count / (count - 1)
    variance = math.log1p(math.expm1(min(each, 500)) / count)
    return PooledGuess(mean, math.sqrt(variance * (count - 1) / (count - 2)) / LN2, runs[0].source)


def most_trusted(guesses: Iterable[PooledGuess]) -> PooledGuess:
    return max(guesses, key=_caution)


def _caution(guess: PooledGuess) -> float:
    """A guess that knows its error is never worse for that."""
    return guess.bits - 3 * (UNKNOWN_ERROR_BITS if guess.error is None else min(guess.error, 0.8 * UNKNOWN_ERROR_BITS))
