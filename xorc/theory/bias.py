"""How far a pick from a whole cell is from the true law, and the hash that keeps it near. See docs/sampling.md."""

import math

from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.variance import DENSE, ROUNDING, Spread, VarianceBound


def bias_of(spread: Spread, mean: float) -> float:
    """A bound on the total variation, if cells have at least this mean size. It falls as the mean rises.

    >>> round(bias_of(Spread(1.3, 0.0), 64), 4)
    0.0199
    """
    crowding = spread.linear + spread.quadratic * mean
    return crowding / (crowding + mean) + ROUNDING


def least_mean(bias: float) -> float:
    """The mean size that cells need under a dense hash. Short XORs need up to a third more."""
    return 1 / bias - 1


def shape_within(bias: float, bound: VarianceBound, least_bits: float, most_rows: int, prefer_dense: bool) -> Shape:
    """The hash with the smallest cells that is within the bias, for any count of at least 2^least_bits.

    With no rows, the cell is the whole formula, and a pick is exact.
    """
    most_rows = min(most_rows, math.floor(least_bits - math.log2(least_mean(bias))), bound.m)
    for rows in range(most_rows, 0, -1):
        mean_bits = min(least_bits - rows, 64)
        shape, spread = choose_shape(bound, rows, math.ceil(mean_bits), prefer_dense)
        if bias_of(spread, math.exp2(mean_bits)) <= bias:
            return shape
    return Shape(0, DENSE)
