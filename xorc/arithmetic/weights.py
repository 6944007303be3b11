"""Weights as whole numbers, so that a weighted count is an integer times one exact factor."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING

from xorc import prices
from xorc.arithmetic import SHORT_BITS
from xorc.arithmetic.products import product
from xorc.formula import Clauses, Formula
from xorc.records import replace

if TYPE_CHECKING:
    from fractions import Fraction

Weights = Mapping[int, tuple[int, int]]
"""By variable: the weight of false, then that of true. A variable that is left out weighs 1 either way."""


def whole_weights(formula: Formula) -> tuple[Formula, Weights, int | Fraction]:
    """A plain formula, weights that are unequal and never 0, and the factor that their count lacks."""
    if formula.weights is None:
        return formula if formula.multiplier == 1 else replace(formula, multiplier=1), {}, formula.multiplier
    weights, units = {}, []
    above, below = [formula.multiplier.numerator], [formula.multiplier.denominator]
    for variable, true, false in formula.weights:
        low, high, denominator = over_one_denominator(false, true)
        common = math.gcd(low, high)
        if not (low and high):
            units.append([variable if high else -variable])
            common = high or low
        elif low == high:
            common = high
        else:
            weights[variable] = low // common, high // common
        above.append(common)
        below.append(denominator)
    plain = replace(formula, clauses=formula.clauses + Clauses.of(units), weights=None, multiplier=1)
    return plain, weights, fraction_of(above, below)


def over_one_denominator(one: Fraction, other: Fraction) -> tuple[int, int, int]:
    """Their two numerators, and that denominator. Arithmetic on Fractions would take several times as long."""
    (first, under_first), (second, under_second) = one.as_integer_ratio(), other.as_integer_ratio()
    denominator = math.lcm(under_first, under_second)
    return first * (denominator // under_first), second * (denominator // under_second), denominator


def renamed_weights(weights: Weights, names: Mapping[int, int]) -> Weights:
    """The weights of the variables that have a new name."""
    if len(names) < len(weights):
        return {new: weights[old] for old, new in names.items() if old in weights}
    return {names[old]: pair for old, pair in weights.items() if old in names}


def weight_of(literals: Iterable[int], weights: Weights) -> int:
    return product(weights[abs(literal)][literal > 0] for literal in literals if abs(literal) in weights)


def weighing_work(weights: Weights) -> float:
    """For one model."""
    bits = sum(max(map(int.bit_length, pair)) for pair in weights.values())
    return prices.PYTHON_WORK * len(weights) + prices.LONG_WEIGHT_WORK * math.pow(bits, 1.6)


def total_weight(variables: Collection[int], weights: Weights) -> int:
    """Of all assignments to the variables."""
    sums = [sum(weights[variable]) for variable in variables if variable in weights] if weights else []
    return product(sums) << len(variables) - len(sums)


def most_weight(formula: Formula, weights: Weights) -> int:
    """An upper bound on the count. A weighted variable that is not counted has one value in each model."""
    uncounted = weights.keys() - formula.counted if weights else ()
    return total_weight(formula.counted, weights) * product(max(weights[variable]) for variable in uncounted)


def fraction_of(above: list[int], below: list[int]) -> Fraction:
    """One product over another."""
    from fractions import Fraction

    if not all(above):
        return Fraction(0)
    if sum(map(int.bit_length, below)) < SHORT_BITS:
        return Fraction(product(above), product(below))
    from xorc.arithmetic.scale import Scale

    return Scale.of(above, below)
