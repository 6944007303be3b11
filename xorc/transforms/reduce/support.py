"""Shrink the counted variables to an independent support, by Padoa's method.

Two copies of the formula are made to agree on some variables. If they then cannot differ on another,
it is a function of those, and need not be counted (Lagniez, Lonca and Marquis).
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from xorc.formula.tseitin import cut_xors
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver
from xorc.transforms.reduce.components import components
from xorc.transforms.reduce.draft import Draft

SUPPORT_WORK = 1.2
"""The work of a search for a support, where no estimate competes with it."""
SUPPORT_CONFLICTS = 200
"""The solver's budget for one variable, which stays counted if that runs out."""
DROP_WORK = 0.001
"""Each variable that is dropped wins back this much of the work that was spent, so the search goes on while it pays."""
SUPPORT_CLAUSES = 500_000
"""A component with more clauses keeps its counted variables, since two copies of it take too long to load."""


def shrink_support(draft: Draft, meter: Meter, work: float, needed: set[int]) -> bool:
    """Try variables until the work is spent, and add those that stay to `needed`. Returns whether any was dropped."""
    before, spent = len(draft.counted), 0.0
    for part in sorted(components(draft), key=lambda part: len(part.clauses)):
        if len(part.counted) < 2 or len(part.clauses) > SUPPORT_CLAUSES:
            needed |= part.counted
        elif spent < work and not needed >= part.counted:
            twins = _Twins(part, meter)
            last = meter.work
            for variable, is_determined in twins.verdicts(needed):
                if is_determined:
                    draft.uncount([variable])
                else:
                    needed.add(variable)
                spent, last = max(spent + meter.work - last - DROP_WORK * is_determined, 0), meter.work
                if spent > work:
                    break
    return len(draft.counted) < before


def defined_variables(part: Draft, meter: Meter) -> list[int]:
    """The hidden variables that are functions of the counted ones. Exact counters do far better if they count those."""
    hidden = part.mentioned() - part.counted - part.determined
    if not hidden or len(part.clauses) > SUPPORT_CLAUSES:
        return []
    return list(_Twins(part, meter).defined(sorted(hidden), meter, SUPPORT_WORK))


class _Twins:
    """Two copies of a formula. The twin of variable v is v + size."""

    def __init__(self, part: Draft, meter: Meter) -> None:
        formula, self._names = part.formula()
        extra, size = cut_xors(formula.xors, formula.variables)
        clauses = [*formula.clauses.shared, *extra]
        self._order = sorted(part.counted)
        # Circuits number their inputs first. In other formulas, dropping the busiest first does better.
        if not part.is_in_order and len(part.counted | part.determined) >= formula.variables:
            occurrences = Counter(map(abs, chain.from_iterable(part.clauses)))
            self._order.sort(key=occurrences.__getitem__)
        twin = [*range(size, 2 * size + 1), *range(-2 * size, -size)].__getitem__
        self._size = size
        self._solver = PlainSolver(2 * size, [*clauses, *(list(map(twin, clause)) for clause in clauses)], meter)

    def verdicts(self, needed: set[int]) -> Iterator[tuple[int, bool]]:
        """From the last variable back, whether the remaining ones determine it."""
        solver, size = self._solver, self._size
        order = [variable for variable in self._order if variable not in needed]
        for variable in needed.intersection(self._order):
            self._agree(variable)
        # Switch i makes the copies agree on the first i variables, so a query assumes just one.
        switches = range(2 * size + 1, 2 * size + 2 + len(order))
        for at, variable in enumerate(order, 1):
            self._agree(variable, -switches[at])
            solver.add_clause([-switches[at], switches[at - 1]])
        for at, variable in reversed(list(enumerate(order))):
            solver.add_clause([-switches[at + 1]])
            if may_differ := self._may_differ(variable, switches[at]):
                self._agree(variable)
            yield variable, not may_differ

    def defined(self, hidden: list[int], meter: Meter, work: float) -> Iterator[int]:
        """Those that the counted variables determine, as far as the work goes."""
        for variable in self._order:
            self._agree(variable)
        stop = meter.work + work
        for variable in hidden:
            if meter.work < stop and not self._may_differ(variable):
                self._agree(variable)
                yield variable

    def _may_differ(self, variable: int, *switches: int) -> bool:
        name = self._names[variable]
        with suppress(Undecided):
            return self._solver.solve([*switches, name, -name - self._size], SUPPORT_CONFLICTS)
        return True

    def _agree(self, variable: int, *unless: int) -> None:
        name = self._names[variable]
        self._solver.add_clause([name, -name - self._size, *unless])
        self._solver.add_clause([-name, name + self._size, *unless])
