"""Weights as whole numbers, so that a weighted count is an integer times one exact factor."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction

Weights = Mapping[int, tuple[int, int]]
"""By variable: the weight of false, then that of true. A variable that is left out weighs 1 either way."""


def product(numbers: Iterable[int]) -> int:
    """In pairs, since one growing product takes quadratic time."""
    level = list(numbers)
    while len(level) > 2:
        level = [math.prod(level[at : at + 2]) for at in range(0, len(level), 2)]
    return math.prod(level)


def fraction_of(factors: list[int | Fraction]) -> Fraction:
    """The product, reduced once."""
    from fractions import Fraction

    return Fraction(product(each.numerator for each in factors), product(each.denominator for each in factors))
