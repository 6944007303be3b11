"""Estimate the count from below with XORs of one variable, the shortest there are (Knuth's estimator).

Fix the variables one by one. Where both values are shown to be possible, toss a coin and divide by
the chance of its outcome. That keeps the expected product of weight and models left at the count,
and settling for one value lowers it, so the mean of the final weight is at most the count.
"""

import math
import random

from xorc.algorithms.enumeration import HARD_CONFLICTS
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.formula import Formula
from xorc.formula.tseitin import cut_xors
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver

CLIMB_CONFLICTS = 300
"""The solver's budget to show that a value has a model. A value that it leaves undecided is not taken."""
CLIMB_PROPAGATIONS = 10_000_000
"""A climb stops after so many propagations, and a beam after as many for each four of its paths."""

_MOST_BIAS_BITS = 6


def knuth_estimate(hashed: UnweightedFormula, rng: random.Random, meter: Meter, guess_bits: float = 0.0) -> float:
    """The estimate in bits. A guess steers the coin towards the larger half."""
    formula = hashed.formula
    solver = plain_solver(formula, meter)
    order = rng.sample(formula.counted, len(formula.counted))
    bits_per_value = guess_bits / formula.variables
    if not is_possible(solver, [], HARD_CONFLICTS):
        return -math.inf
    witness, bits = solver.assignment(), 0.0
    for variable in order:
        if solver.propagations > CLIMB_PROPAGATIONS:
            break
        kept = witness[variable - 1]
        if is_possible(solver, [-kept], CLIMB_CONFLICTS):
            lean = 0.0
            if bits_per_value:  # the value that forces more has fewer models
                lean = bits_per_value * (len(solver.implied([-kept]) or ()) - len(solver.implied([kept]) or ()))
            chance = 1 / (1 + 2 ** max(-_MOST_BIAS_BITS, min(lean, _MOST_BIAS_BITS)))
            if rng.random() < chance:
                kept, witness = -kept, solver.assignment()
            else:
                chance = 1 - chance
            bits -= math.log2(chance)
        solver.add_clause([kept])
    return bits + math.log2(hashed.share_of(tuple(witness))) if hashed.shares else bits


def plain_solver(formula: Formula, meter: Meter) -> PlainSolver:
    extra, variables = cut_xors(formula.xors, formula.variables)
    return PlainSolver(variables, [*formula.clauses.shared, *extra], meter)


def is_possible(solver: PlainSolver, literals: list[int], conflicts: int) -> bool:
    """False also if the budget runs out, which can only lower an estimate."""
    try:
        return solver.solve(literals, conflicts)
    except Undecided:
        return False
