"""Knuth's estimator of the size of a search tree: follow one random path, and divide by the chance of it.

As in SearchTreeSampler (Ermon, Gomes and Selman), a solver shows that each branch has a model. One that it leaves
undecided is not taken, so the estimate's mean is at most the count.
"""

import math
import random

from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.formula.tseitin import cut_xors
from xorc.sat import HARD_CONFLICTS, QUICK_CONFLICTS, Meter, Undecided
from xorc.sat.plain import PlainSolver

PATH_PROPAGATIONS = 10_000_000
"""A path stops early after so many propagations."""
_MOST_BIAS_BITS = 6


def knuth_bits(hashed: UnweightedFormula, rng: random.Random, meter: Meter, guess_bits: float = 0.0) -> float:
    """A guess favours the branch that propagates less, and so has more models. That lowers the variance."""
    formula = hashed.formula
    links, variables = cut_xors(formula.xors, formula.variables)
    solver = PlainSolver(variables, [*formula.clauses.shared, *links], meter)
    if not _has_model(solver, [], HARD_CONFLICTS):
        return -math.inf
    model, bits, slope = solver.assignment(), 0.0, guess_bits / formula.variables
    for variable in rng.sample(formula.counted, len(formula.counted)):
        if solver.propagations > PATH_PROPAGATIONS:
            break
        if _has_model(solver, [-(known := model[variable - 1])], QUICK_CONFLICTS):
            other = solver.assignment()
            bias = slope and slope * (len(solver.implied([-known]) or ()) - len(solver.implied([known]) or ()))
            chance = 1 / (1 + math.exp2(max(-_MOST_BIAS_BITS, min(bias, _MOST_BIAS_BITS))))
            model, chance = (other, chance) if rng.random() < chance else (model, 1 - chance)
            bits -= math.log2(chance)
        solver.add_clause([model[variable - 1]])
    return bits + math.log2(hashed.share_of(tuple(model))) - hashed.surplus_bits


def _has_model(solver: PlainSolver, literals: list[int], conflicts: int) -> bool:
    """False also if the budget runs out, which can only lower an estimate."""
    try:
        return solver.solve(literals, conflicts)
    except Undecided:
        return False
