"""Choose what to hash over: a minimal support with distance 1, or the declared variables with theirs."""

import math
from dataclasses import replace
from typing import NamedTuple

from xorc import tuning
from xorc.formula import Formula
from xorc.jobs.options import HashOver
from xorc.jobs.result import Hashing
from xorc.settle.split import Split
from xorc.theory.hashing import choose_shape
from xorc.theory.tally import CellPlan, Space
from xorc.theory.variance import variance_bound
from xorc.transforms.reduce.draft import draft_of

_CELL_BITS = round(math.log2(tuning.CELL_MODELS))


class Route(NamedTuple):
    formula: Formula
    space: Space
    over: str
    reason: str

    def hashing(self, plan: CellPlan, length: float) -> Hashing:
        return Hashing.of(self.formula, self.over, plan.shape, length, self.reason)

    def xor_literals(self, bits: float) -> float:
        """All that Gauss-Jordan elimination works on in a typical cell: the hash, and the formula's own XORs."""
        m = self.space.bound.m
        rows = min(max(round(bits + self.space.surplus_bits) - _CELL_BITS, 1), m)
        shape, _ = choose_shape(self.space.bound, rows, _CELL_BITS, self.space.prefer_dense)
        return rows * shape.mean_length(m) + sum(len(xor.variables) for xor in self.formula.xors)


def choose_route(formula: Formula, split: Split, hash_over: HashOver, bits: float) -> Route:
    """`bits` is a guess at the count of the split's core."""
    assert split.core is not None
    bound = variance_bound(len(split.core.counted), split.core.least_distance)
    if hash_over != "auto":
        return Route(split.core, Space(bound, prefer_dense=hash_over == "minimal"), hash_over, "as asked")
    minimal = Route(split.core, Space(bound), "minimal", "no distance is known")
    if formula.least_distance == 1:
        return minimal
    whole = replace(draft_of(formula)[0].formula()[0], distance=formula.distance)
    space = Space(variance_bound(len(whole.counted), formula.least_distance), False, math.log2(split.factor))
    declared = Route(whole, space, "declared", "")
    costs = declared.xor_literals(bits), minimal.xor_literals(bits)
    reason = (
        f"a cell has about {costs[0]:.0f} XOR literals on the declared variables at d={formula.least_distance}, "
        f"and {costs[1]:.0f} on a minimal support"
    )
    pays = costs[0] * tuning.DECLARED_ADVANTAGE < costs[1] and len(whole.counted) == len(formula.counted)
    return (declared if pays else minimal)._replace(reason=reason)
