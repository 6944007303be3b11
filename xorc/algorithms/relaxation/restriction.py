"""A certain lower bound, by restriction: make each clause that is not kept true by one literal of a real model."""

from collections.abc import Iterable
from contextlib import suppress

from xorc.algorithms.proposals.propagation import SampleBits
from xorc.sat import QUICK_CONFLICTS, Solver, Undecided


def restriction_for(clauses: Iterable[list[int]], samples: SampleBits, solver: Solver) -> set[int] | None:
    """Literals of one of the solver's models that satisfy all the clauses. Most samples hold most of them."""
    often = {literal: mask.bit_count() for literal, mask in samples.true.items()}
    size = samples.alive.bit_count()
    likely = sorted((each for each in often if 3 * often[each] > 2 * size), key=often.__getitem__, reverse=True)
    if not _solve_near(likely, solver):
        return None
    model = set(solver.model(sorted(literal for literal in often if literal > 0)))
    ways = [sorted(model.intersection(clause), key=often.__getitem__) for clause in clauses]
    restriction: set[int] = set()
    for literals in sorted(ways, key=lambda literals: often[literals[-1]]):
        if restriction.isdisjoint(literals):
            restriction.add(literals[-1])
    return restriction


def _solve_near(likely: list[int], solver: Solver) -> bool:
    """Of the literals that no model has together, give up the last one."""
    wanted = {literal: place for place, literal in enumerate(likely)}
    with suppress(Undecided):
        for _ in range(QUICK_CONFLICTS):  # each unsat core is a conflict of the assumptions
            if solver.solve(list(wanted), QUICK_CONFLICTS):
                return True
            if (last := max(wanted.keys() & solver.unsat_core(), key=wanted.__getitem__, default=None)) is None:
                return False
            del wanted[last]
    return False
