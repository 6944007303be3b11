"""Intervals for the chance of an event, from its hits in independent trials.

They are Clopper and Pearson's, made wider by at most one hit. That lets Zubkov and Serov's bound stand in for the
binomial tail: P(X ≤ k) ≤ Φ(−√(2n·D((k + 1)/n ‖ p))) for p above (k + 1)/n, where D is the relative entropy.
"""

import math
from statistics import NormalDist

_ROUNDING = 1e-12


def deviations(risk: float) -> float:
    """For an interval that misses with at most that chance."""
    return -NormalDist().inv_cdf(risk / 2)


def trials_for(error: float, z: float) -> int:
    """After so many, no end is further than `error` from the share of hits, even if that is moved by one hit.

    By Pinsker's inequality an end is within 1/n + z / (2√n) of the share.

    >>> trials_for(0.02, deviations(0.2 / 6467))
    11050
    """
    return math.ceil(((z / 2 + math.sqrt(z * z / 4 + 8 * error)) / (2 * error)) ** 2)


def interval(hits: int, trials: int, z: float) -> tuple[float, float]:
    """
    >>> [round(end, 3) for end in interval(30, 100, deviations(0.05))]
    [0.207, 0.405]
    """
    return 1 - _upper(trials - hits, trials, z), _upper(hits, trials, z)


def _upper(hits: int, trials: int, z: float) -> float:
    """Newton's method on a convex function, from above. So each step is itself a valid end."""
    if (share := (hits + 1) / trials) >= 1:
        return 1.0
    reach, rest = z * z / (2 * trials), 1 - share
    end = min(share + math.sqrt(reach / 2), 1 - rest * math.exp((share * math.log(share) - reach) / rest))
    for _ in range(8 if end < 1 else 0):
        entropy = share * math.log(share / end) + rest * math.log(rest / (1 - end))
        end -= (entropy - reach) * end * (1 - end) / (end - share)
    return min(end + _ROUNDING, 1.0)
