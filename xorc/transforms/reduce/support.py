"""Shrink the counted variables to an independent support, by Padoa's method.

Two copies of the formula are made to agree on some variables. If they then cannot differ on another,
it is a function of those, and need not be counted (Lagniez, Lonca and Marquis).
"""

import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from xorc import tuning
from xorc.formula.tseitin import cut_xors
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver
from xorc.transforms.reduce.components import components
from xorc.transforms.reduce.draft import Draft


def shrink_support(draft: Draft, meter: Meter) -> bool:
    """Returns whether any variable was dropped."""
    before = len(draft.counted)
    budget = tuning.SUPPORT_PROPAGATIONS
    for part in sorted(components(draft), key=lambda part: len(part.clauses)):
        if len(part.counted) > 1 and len(part.clauses) <= tuning.SUPPORT_CLAUSES and budget > 0:
            support, spent = _support(part, budget, meter)
            draft.uncount(part.counted - support)
            budget -= spent
    return len(draft.counted) < before


def _support(part: Draft, budget: int, meter: Meter) -> tuple[set[int], int]:
    formula, literals = part.formula()
    extra, size = cut_xors(formula.xors, formula.variables)
    clauses = [*formula.clauses.shared, *extra]
    if len(clauses) > tuning.SAMPLED_FROM and _is_crowded(PlainSolver(size, clauses, meter), formula.counted):
        return part.counted, 0
    occurrences = Counter(map(abs, chain.from_iterable(clauses)))
    twin = [*range(size, 2 * size + 1), *range(-2 * size, -size)].__getitem__
    clauses += [list(map(twin, clause)) for clause in clauses]
    candidates = list(formula.counted)
    if len(candidates) > tuning.GATES_FROM:
        candidates = _Twins(clauses, size, meter).without_gates(candidates)
    # Encoders number inputs first. Without hidden variables, dropping the busiest first does better.
    orders = [candidates, sorted(candidates, key=occurrences.__getitem__)]
    if len(formula.counted) == formula.variables:
        orders.reverse()
    best, spent = candidates, 0
    for order in orders:
        twins = _Twins(clauses, size, meter)
        best = min(best, twins.minimal(order, budget), key=len)
        spent += twins.solver.propagations
        if len(best) == len(candidates) or spent > tuning.SECOND_ORDER_PROPAGATIONS:
            break
    kept = set(best)
    return {variable for variable in part.counted if literals[variable] in kept}, spent


def _is_crowded(solver: PlainSolver, counted: Sequence[int]) -> bool:
    """Whether some random values are a model. If so, at most a few variables are determined."""
    rng = random.Random(0)
    for _ in range(tuning.SUPPORT_SAMPLES):
        with suppress(Undecided):
            if solver.solve([v if rng.random() < 0.5 else -v for v in counted], tuning.SAMPLE_CONFLICTS):
                return True
        if solver.conflicts > tuning.SAMPLE_CONFLICTS:
            break
    return False


class _Twins:
    """Two copies of a formula. The twin of variable v is v + size."""

    def __init__(self, clauses: list[list[int]], size: int, meter: Meter) -> None:
        self.size = size
        self.solver = PlainSolver(2 * size, clauses, meter)

    def agree(self, variable: int, *unless: int) -> None:
        self.solver.add_clause([variable, -variable - self.size, *unless])
        self.solver.add_clause([-variable, variable + self.size, *unless])

    def differing(self, variable: int) -> list[int]:
        return [variable, -variable - self.size]

    def without_gates(self, order: list[int]) -> list[int]:
        """Drop each variable that earlier ones fix within a few propagations. Linear in the formula."""
        kept = []
        for variable in order:
            try:
                if self.solver.solve(self.differing(variable), propagations=tuning.GATE_PROPAGATIONS):
                    kept.append(variable)
            except Undecided:
                kept.append(variable)
            self.agree(variable)
        return kept

    def minimal(self, order: list[int], budget: int) -> list[int]:
        """From the last variable back, drop each that the remaining ones determine."""
        # Switch i makes the copies agree on the first i variables, so a query assumes just one.
        switches = range(2 * self.size + 1, 2 * self.size + 2 + len(order))
        for at, variable in enumerate(order, 1):
            self.agree(variable, -switches[at])
            self.solver.add_clause([-switches[at], switches[at - 1]])
        kept: list[int] = []
        undecided = 0
        for at in reversed(range(len(order))):
            if self.solver.propagations > budget:
                return order[: at + 1] + kept
            self.solver.add_clause([-switches[at + 1]])
            conflicts = max(tuning.SUPPORT_CONFLICTS >> undecided // tuning.SUPPORT_PATIENCE, 10)
            try:
                if not self.solver.solve([switches[at], *self.differing(order[at])], conflicts):
                    continue
            except Undecided:
                undecided += 1
            kept.append(order[at])
            self.agree(order[at])
        return kept
