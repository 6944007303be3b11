"""Weights as copies of models, so that hashing can count them (Chakraborty, Fried, Meel and Vardi's chains).

The heavier literal of a variable leaves j new variables free, and the lighter allows k of their 2^j values.
What k / 2^j misses of the true ratio stays with the model as a share, so rounding adds no bias.
"""

import math
from dataclasses import replace

from xorc.engines.cells.trial import Subject
from xorc.formula import Clauses
from xorc.settle.core import Core

COPY_BITS = 0.05
"""One more variable for a weight must save so many bits of the weight's rounding error."""

_MOST_DIGITS = 12


def with_copies(core: Core) -> Subject:
    formula, top = core.formula, core.formula.variables
    if not core.weights:
        return Subject(formula)
    shares: dict[int, float] = {}
    clauses, bits = [], []
    for variable, (false, true) in core.weights.items():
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
    return Subject(copied, shares, math.fsum(bits))


def _rounded(low: int, high: int) -> tuple[int, int]:
    """j and k. A new variable slows each solver call, and a rounded ratio leaves more models to list."""
    least = max(high.bit_length() - low.bit_length() - 1, 0)

    def cost(j: int, k: int) -> float:
        return j * COPY_BITS + abs(math.log2(high * k / (low << j)))

    choices = [(j, max((2 * (low << j) + high) // (2 * high), 1)) for j in range(least, least + _MOST_DIGITS)]
    return min(choices, key=lambda choice: cost(*choice))


def _below(k: int, digits: range, condition: int) -> list[list[int]]:
    """Under the condition, the binary number with these digits, lowest first, is less than k."""
    most = k - 1
    return [
        [-condition, -digit, *(-digits[above] for above in range(at + 1, most.bit_length()) if most >> above & 1)]
        for at, digit in enumerate(digits)
        if not most >> at & 1
    ]
