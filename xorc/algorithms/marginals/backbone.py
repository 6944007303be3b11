"""The backbone: the literals that every model holds. Ours is Janota, Lynce and Marques-Silva's core-based chunking.

A model rules out every candidate that it lacks, so the solver is asked for one that lacks many at once.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from xorc.sat import QUICK_CONFLICTS, Solver, Undecided

CHUNK = 100


def backbone(solver: Solver, variables: Sequence[int]) -> Iterator[int]:
    """For a solver that has just found a model. Each literal is proved by a call that assumes its negation alone."""
    mixed = Random(0).sample(variables, len(variables))  # neighbours tend to exclude one another
    candidates = dict.fromkeys(solver.model(mixed))
    while candidates:
        chunk = _weakened(solver, [-literal for literal in islice(candidates, CHUNK)])
        if len(chunk) > 1 or solver.solve(chunk):
            held = solver.model(list(map(abs, candidates)))
            candidates = dict.fromkeys(each for each, now in zip(candidates, held) if each == now)
        else:
            solver.add_clause([literal := -chunk[0]])
            del candidates[literal]
            yield literal


def _weakened(solver: Solver, assumptions: list[int]) -> list[int]:
    """Several of them, for which the solver has just found a model; or else one, which has yet to be tried."""
    while len(assumptions) > 1:
        try:
            if solver.solve(assumptions, QUICK_CONFLICTS):
                return assumptions
        except Undecided:
            break
        if len(core := set(solver.unsat_core()).intersection(assumptions)) < 2:
            return [*core] or assumptions[:1]
        kept = min(core)
        assumptions = [each for each in assumptions if each == kept or each not in core]
        del assumptions[len(assumptions) * 3 // 4 + 1 :]  # so that many conflicts take few calls
    return assumptions[:1]
