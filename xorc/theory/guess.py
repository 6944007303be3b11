"""Pool rough estimates of a count into one guess. Nothing rests on it but speed."""

import math
from collections import defaultdict

from xorc.theory.variance import LN2, log_sum


class Guess:
    """A method that does not suit a formula falls far short, so the guess is the largest of the methods' means."""

    def __init__(self, least_bits: float = 0.0) -> None:
        self.bits = self._least = least_bits
        self._estimates: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def at_least(self, bits: float) -> None:
        self._least, self.bits = max(self._least, bits), max(self.bits, bits)

    def replace(self, bits: float) -> None:
        """Take a better estimate in place of all others so far."""
        self._estimates.clear()
        self.add("located", bits)

    def add(self, method: str, bits: float, weight: float = 1.0) -> None:
        self._estimates[method].append((bits, weight))
        self.bits = max(self._least, *map(mean_bits, self._estimates.values()))


def mean_bits(estimates: list[tuple[float, float]]) -> float:
    """The weighted mean of numbers that are given in bits.

    >>> round(2 ** mean_bits([(1, 1), (3, 2), (-math.inf, 3)]), 6)
    3.0
    """
    total = log_sum([bits * LN2 + math.log(weight) for bits, weight in estimates])
    return (total - math.log(sum(weight for _, weight in estimates))) / LN2
