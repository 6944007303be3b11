"""Choose what to hash over: a minimal support with distance 1, or the declared variables with theirs."""

import math

from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.residual import Residual
from xorc.records import NamedTuple
from xorc.runtime.options import HashOver
from xorc.theory.cell_plan import ROUGH_MODELS, Space
from xorc.theory.hashing import choose_shape
from xorc.theory.variance import variance_bound

DECLARED_ADVANTAGE = 2.0
"""A hash over the declared variables must be this many times lighter than one over a support to be chosen."""

_CELL_BITS = round(math.log2(ROUGH_MODELS))


class HashVariables(NamedTuple):
    hashed: UnweightedFormula
    space: Space
    over: str
    reason: str

    def xor_literals(self, bits: float) -> float:
        """All that Gauss-Jordan elimination works on in a typical cell: the hash, and the formula's own XORs."""
        m = self.space.bound.m
        rows = min(max(round(bits + self.space.surplus_bits) - _CELL_BITS, 1), m)
        shape, _ = choose_shape(self.space.bound, rows, _CELL_BITS, self.space.prefer_dense)
        return rows * shape.mean_length(m) + sum(len(xor.variables) for xor in self.hashed.formula.xors)


def choose_variables(
    whole: Residual, hash_over: HashOver, hashed: UnweightedFormula, factor: int, bits: float
) -> HashVariables:
    """`hashed` stands for a residual formula of about 2^bits models, and `whole` has `factor` times as many."""
    formula = whole.formula
    bound = variance_bound(len(hashed.formula.counted), hashed.formula.least_distance)
    if hash_over != "auto":
        return HashVariables(hashed, Space(bound, hash_over == "minimal", hashed.surplus_bits), hash_over, "as asked")
    minimal = HashVariables(hashed, Space(bound, True, hashed.surplus_bits), "minimal", "no distance is known")
    if whole.weights:
        return minimal._replace(reason="the copies that stand for weights lie 1 apart")
    if formula.least_distance == 1:
        return minimal
    space = Space(variance_bound(len(formula.counted), formula.least_distance), False, math.log2(factor))
    declared = HashVariables(UnweightedFormula(formula), space, "declared", "")
    costs = declared.xor_literals(bits), minimal.xor_literals(bits)
    reason = (
        f"a cell has about {costs[0]:.0f} XOR literals on the declared variables at d={formula.least_distance}, "
        f"and {costs[1]:.0f} on a minimal support"
    )
    pays = costs[0] * DECLARED_ADVANTAGE < costs[1] and formula.mentioned.issuperset(formula.counted)
    return (declared if pays else minimal)._replace(reason=reason)
