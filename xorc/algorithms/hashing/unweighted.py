"""Reduce a weighted count to an unweighted one, by chain formulas (Chakraborty, Fried, Meel and Vardi).

The heavier literal of a variable leaves j new variables free, and the lighter allows k of their 2^j values. Unlike
there, what k / 2^j misses of the true ratio stays with the model as a share, so rounding adds no bias.
"""

import math
from collections.abc import Mapping, Sequence

from xorc.algorithms.residual import Residual
from xorc.formula import Clauses, Formula
from xorc.records import NamedTuple, replace
from xorc.sat import Model

COPY_BITS = 0.05
"""One more variable for a weight must save so many bits of the weight's rounding error."""


class UnweightedFormula(NamedTuple):
    """What is hashed. A model adds to its cell's size the product of its literals' `shares`, which is at most 1.

    All models add up to 2^surplus_bits times the count that is sought. A piece tells each model's values on the
    `reported` variables.
    """

    formula: Formula
    shares: Mapping[int, float] = {}
    surplus_bits: float = 0.0
    reported: Sequence[int] | None = None

    @property
    def shared(self) -> list[int]:
        """The variables that have a share."""
        return sorted(set(map(abs, self.shares)))

    def share_of(self, literals: Model) -> float:
        return math.prod([self.shares.get(literal, 1.0) for literal in literals])


def unweighted(residual: Residual) -> UnweightedFormula:
    formula, top = residual.formula, residual.formula.variables
    if not residual.weights:
        return UnweightedFormula(formula)
    shares: dict[int, float] = {}
    clauses, bits = [], []
    for variable, (false, true) in residual.weights.items():
        light, low, high = (-variable, false, true) if false < true else (variable, true, false)
        j, k = _rounded(low, high)
        clauses += _below(k, range(top + 1, top + j + 1), light)
        top += j
        per_copy = {light: low << j, -light: high * k}  # each times k · 2^j
        most = max(per_copy.values())
        shares |= {literal: weight / most for literal, weight in per_copy.items() if weight < most}
        bits.append(math.log2(k << j) - math.log2(most))
    counted = (*formula.counted, *range(formula.variables + 1, top + 1))
    clauses_now = formula.clauses + Clauses.of(clauses)
    copied = replace(formula, variables=top, clauses=clauses_now, projection=counted, distance=None)
    return UnweightedFormula(copied, shares, math.fsum(bits))


def _rounded(low: int, high: int) -> tuple[int, int]:
    """j and k. A new variable slows each solver call, and a rounded ratio leaves more models to list."""
    least = max(high.bit_length() - low.bit_length() - 1, 0)

    def cost(j: int, k: int) -> float:
        return j * COPY_BITS + abs(math.log2(high * k / (low << j)))

    lengths = range(least, least + round(-2 * math.log2(COPY_BITS)))  # each digit halves the error that is left
    choices = [(j, max((2 * (low << j) + high) // (2 * high), 1)) for j in lengths]
    return min(choices, key=lambda choice: cost(*choice))


def _below(k: int, digits: range, condition: int) -> list[list[int]]:
    """Under the condition, the binary number with these digits, lowest first, is less than k."""
    most = k - 1
    return [
        [-condition, -digit, *(-digits[above] for above in range(at + 1, most.bit_length()) if most >> above & 1)]
        for at, digit in enumerate(digits)
        if not most >> at & 1
    ]
