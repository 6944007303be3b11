"""Numbers that are kept as logarithms, since they may be past a float's range."""

import math
import sys
from collections.abc import Sequence

LN2 = math.log(2)


def floor_of_power(bits: float) -> int:
    """⌊2^bits⌋, to the precision of a float and exactly for whole bits."""
    shift = max(math.floor(bits) - sys.float_info.mant_dig + 1, 0)
    return math.floor(2 ** (bits - shift)) << shift


def ceiling_of_power(bits: float) -> int:
    shift = max(math.floor(bits) - sys.float_info.mant_dig + 1, 0)
    return math.ceil(2 ** (bits - shift)) << shift


def log_sum(logs: Sequence[float]) -> float:
    top = max(logs, default=-math.inf)
    return top if math.isinf(top) else top + math.log(sum([math.exp(x - top) for x in logs]))


def mean_bits(estimates: list[tuple[float, float]]) -> float:
    """The weighted mean of numbers that are given in bits.

    >>> round(2 ** mean_bits([(1, 1), (3, 2), (-math.inf, 3)]), 6)
    3.0
    """
    total = log_sum([bits * LN2 + math.log(weight) for bits, weight in estimates])
    return (total - math.log(sum(weight for _, weight in estimates))) / LN2
