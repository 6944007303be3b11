"""A certain lower bound: make each clause that is not kept true by one literal of a real model, and count the rest."""

from collections.abc import Iterable, Sequence

from xorc.engines.sample.propagation import Samples
from xorc.sat import Solver, Undecided

FLOOR_CALLS = 400
"""The solver calls, each of as many conflicts, that may go to finding a model near the samples of a relaxation."""


def pins_for(clauses: Iterable[list[int]], fixed: Sequence[int], samples: Samples, solver: Solver) -> set[int] | None:
    """Literals that satisfy all the clauses, and that a model holds with the fixed ones. Most samples hold most."""
    often = {literal: mask.bit_count() for literal, mask in samples.true.items()}
    size, variables = samples.alive.bit_count(), sorted(literal for literal in often if literal > 0)
    likely = sorted((literal for literal in often if 10 * often[literal] > 9 * size), key=often.__getitem__, reverse=True)
    if not _solve_near(fixed, likely, solver):
        return None
    model, pins = set(solver.model(variables)), set()
    ways = [sorted(model.intersection(clause), key=often.__getitem__) for clause in clauses]
    for literals in sorted(ways, key=lambda literals: often[literals[-1]]):
        if pins.isdisjoint(literals):
            pins.add(literals[-1])
    return pins


def _solve_near(fixed: Sequence[int], likely: list[int], solver: Solver) -> bool:
    """Of the literals that no model has together, give up the last one."""
    wanted = {literal: place for place, literal in enumerate(likely)}
    for literal in fixed:
        wanted.pop(literal, None)
    try:
        for _ in range(FLOOR_CALLS):
            if solver.solve([*fixed, *wanted], FLOOR_CALLS):
                return True
            if (last := max(wanted.keys() & solver.culprits(), key=wanted.__getitem__, default=None)) is None:
                return False
            del wanted[last]
    except Undecided:
        pass
    return False
