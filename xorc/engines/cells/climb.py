"""Estimate the count from below with XORs of one variable, the shortest there are (Knuth's estimator).

Fix the variables one by one. Where both values are shown to be possible, toss a coin and divide by
the chance of its outcome. That keeps the expected product of weight and models left at the count,
and settling for one value lowers it, so the mean of the final weight is at most the count.
"""

import math
import random

from xorc import tuning
from xorc.formula import Formula
from xorc.formula.tseitin import cut_xors
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver

_MOST_BIAS_BITS = 6


def climb(formula: Formula, rng: random.Random, meter: Meter, guess_bits: float = 0.0) -> float:
    """The estimate in bits, for a satisfiable formula. A guess steers the coin towards the larger half."""
    extra, variables = cut_xors(formula.xors, formula.variables)
    solver = PlainSolver(variables, [*formula.clauses, *extra], meter)
    order = rng.sample(formula.counted, len(formula.counted))
    bits_per_value = guess_bits / formula.variables
    try:
        solver.solve(conflicts=tuning.LISTING_CONFLICTS)
    except Undecided:
        return 0.0
    witness, bits = solver.assignment(), 0.0
    for variable in order:
        if solver.propagations > tuning.CLIMB_PROPAGATIONS:
            break
        kept = witness[variable - 1]
        if _is_possible(solver, -kept):
            lean = 0.0
            if bits_per_value:  # the value that forces more has fewer models
                lean = bits_per_value * (solver.consequences(-kept) - solver.consequences(kept))
            chance = 1 / (1 + 2 ** max(-_MOST_BIAS_BITS, min(lean, _MOST_BIAS_BITS)))
            if rng.random() < chance:
                kept, witness = -kept, solver.assignment()
            else:
                chance = 1 - chance
            bits -= math.log2(chance)
        solver.add_clause([kept])
    return bits


def _is_possible(solver: PlainSolver, literal: int) -> bool:
    try:
        return solver.solve([literal], tuning.CLIMB_CONFLICTS)
    except Undecided:
        return False
