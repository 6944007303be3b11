"""Weights as whole numbers, so that a weighted count is an integer times one exact factor."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from xorc.formula import Clauses, Formula

if TYPE_CHECKING:
    from fractions import Fraction

Weights = Mapping[int, tuple[int, int]]
"""By variable: the weight of false, then that of true. A variable that is left out weighs 1 either way."""


def whole_weights(formula: Formula) -> tuple[Formula, Weights, int | Fraction]:
    """A plain formula, weights that are unequal and never 0, and the factor that their count lacks."""
    if formula.weights is None:
        return formula if formula.multiplier == 1 else replace(formula, multiplier=1), {}, formula.multiplier
    from fractions import Fraction

    weights, units, factors = {}, [], [formula.multiplier]
    for variable, true, false in formula.weights:
        if not (true and false):
            units.append([variable if true else -variable])
            factors.append(true or false)
        elif true == false:
            factors.append(true)
        else:
            below = math.lcm(false.denominator, true.denominator)
            pair = [weight.numerator * (below // weight.denominator) for weight in (false, true)]
            common = math.gcd(*pair)
            weights[variable] = pair[0] // common, pair[1] // common
            factors.append(Fraction(common, below))
    plain = replace(formula, clauses=formula.clauses + Clauses.of(units), weights=None, multiplier=1)
    return plain, weights, fraction_of(factors)


def renamed_weights(weights: Weights, names: Mapping[int, int]) -> Weights:
    """The weights of the variables that have a new name."""
    if len(names) < len(weights):
        return {new: weights[old] for old, new in names.items() if old in weights}
    return {names[old]: pair for old, pair in weights.items() if old in names}


def weight_of(literals: Iterable[int], weights: Weights) -> int:
    return product(weights[abs(literal)][literal > 0] for literal in literals if abs(literal) in weights)


def total_weight(variables: Collection[int], weights: Weights) -> int:
    """Of all assignments to the variables."""
    sums = [sum(weights[variable]) for variable in variables if variable in weights] if weights else []
    return product(sums) << len(variables) - len(sums)


def most_weight(formula: Formula, weights: Weights) -> int:
    """An upper bound on the count. A weighted variable that is not counted has one value in each model."""
    uncounted = weights.keys() - formula.counted if weights else ()
    return total_weight(formula.counted, weights) * product(max(weights[variable]) for variable in uncounted)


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
