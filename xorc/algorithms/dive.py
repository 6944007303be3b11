"""A dive: one probe of Knuth's estimator, with unit propagation in place of a solver.

It tells whether a formula is loose, in about the time that it takes to read it, and needs no numpy.
"""

import math
import random

from xorc import prices
from xorc.formula import Formula
from xorc.sat import Meter


def dive_bits(formula: Formula, meter: Meter) -> float:
    """A rough guess at the count: the bits of chance in one pass of random choices and unit propagation.

    A conflict is not undone, and costs a bit, as does each XOR. So the guess is no bet.
    """
    clauses, rng = list(formula.clauses.shared), random.Random(0)
    holders: list[list[int]] = [[] for _ in range(2 * formula.variables + 1)]
    for at, clause in enumerate(clauses):
        for literal in clause:
            holders[literal].append(at)
    left, assigned, bits = list(map(len, clauses)), set(), -float(len(formula.xors))
    for variable in rng.sample(formula.counted, len(formula.counted)):
        if variable in assigned or -variable in assigned:
            continue
        chance = (len(holders[variable]) + 1) / (len(holders[variable]) + len(holders[-variable]) + 2)
        trail = [variable if rng.random() < chance else -variable]
        bits -= math.log2(chance if trail[0] > 0 else 1 - chance)
        assigned.add(trail[0])
        for true in trail:
            for at in holders[-true]:
                left[at] -= 1
                if left[at] == 1 and assigned.isdisjoint(clauses[at]):
                    forced = [literal for literal in clauses[at] if -literal not in assigned]
                    bits -= not forced
                    assigned.update(forced)
                    trail += forced
    meter.spend(prices.PYTHON_WORK * len(formula.clauses.flat))
    return bits
