"""The models in which every group is at its floor, as a core whose weights are no longer lopsided."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xorc.algorithms.core_guided.lower_bounds import CostGroup, LiteralCosts
from xorc.algorithms.residual import Residual
from xorc.formula import Clauses
from xorc.sat.cardinality import Totalizer


def heaviest_models(residual: Residual, costs: LiteralCosts, groups: Sequence[CostGroup]) -> tuple[Residual, float]:
    """That core, and how many bits its count has above the weight of those models.

    A group costs the same in all of them. So to raise each light weight by `unit` bits for each 1 of its cost raises
    them all alike.
    """
    clauses: list[Sequence[int]] = []
    weights, top, unit, bits = dict(residual.weights), residual.formula.variables, round(costs.unit), 0.0
    for group in groups:
        if not group.least:
            clauses += ([-literal] for literal in group.literals)
            bits -= sum(math.log2(max(weights.pop(abs(literal)))) for literal in group.literals)
            continue
        totalizer = Totalizer(clauses.append, costs.repeated(group.literals), top)
        held = totalizer.at_most(group.least)
        clauses += ([literal] for literal in held)
        top, bits = max(top, totalizer.variables), bits + unit * group.least
        for literal in group.literals:
            (false, true), shift = weights[abs(literal)], unit * costs.by_literal[literal]
            weights[abs(literal)] = (false, true << shift) if literal > 0 else (false << shift, true)
    formula, clauses_now = residual.formula, residual.formula.clauses + Clauses.of(clauses)
    held_down = replace(formula, variables=top, clauses=clauses_now, projection=tuple(formula.counted), distance=None)
    return Residual(held_down, weights), bits
