"""Enumeration by blocking clauses (McMillan), on the counted variables. If the models run out, the count is exact."""

from collections.abc import Sequence
from contextlib import suppress
from operator import ne
from typing import Self

from xorc import prices
from xorc.arithmetic.weights import Weights, weighing_work, weight_of
from xorc.formula import Formula
from xorc.sat import Meter, Model, Solver, Undecided
from xorc.sat.portfolio import SolverPortfolio

KEPT_MODELS = 100
"""So many of the first models are kept, to check an assumed distance."""

_NEAR = 2


def next_model(
    solver: Solver, counted: Sequence[int], others: Sequence[int] = (), conflicts: int | None = None
) -> tuple[Model, Model] | None:
    """Find a model and block it. Returns its counted literals and those of the others, or None if none is left.

    Raises Undecided once all calls of the solver together have had `conflicts`.
    """
    if conflicts is not None and solver.conflicts >= conflicts:
        raise Undecided
    if not solver.solve(conflicts=None if conflicts is None else conflicts - solver.conflicts):
        return None
    found = solver.model(counted), solver.model(others) if others else ()
    solver.add_clause([-literal for literal in found[0]])
    return found


class Enumerator:
    """`found` models weigh `weight` together. `models` has the first few, and `is_all` says that none is left."""

    def __init__(self, formula: Formula, weights: Weights, meter: Meter, solver: Solver | None = None) -> None:
        self.found, self.weight, self.is_all = 0, 0, False
        self.models: list[Model] = []
        self._solver, self._weights = solver or SolverPortfolio(formula, meter), weights
        self._counted: Sequence[int] = formula.counted
        self._meter = meter
        self._taking = weighing_work(weights) + prices.PROPAGATION_WORK * (formula.variables + 3 * len(self._counted))

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    def glance(self, most: int, conflicts: int) -> bool:
        """Like `extend`, but stops if there seem to be many, and says so. Two models that are near suggest that."""
        while self.found <= most:
            found = self.found
            if self.extend(found, conflicts).found == found:
                return False
            if 0 < found < KEPT_MODELS and sum(map(ne, *self.models[-2:])) <= _NEAR:
                break
        return True

    def extend(self, most: int, conflicts: int | None = None) -> Self:
        """Go on until there are more than `most`, or all calls together have had `conflicts`."""
        weighted = list(self._weights)
        with suppress(Undecided):
            while self.found <= most and not self.is_all:
                if found := next_model(self._solver, self._counted, weighted, conflicts):
                    self._take(*found)
                self.is_all = not (found and self._counted)
        return self

    def keep(self, model: Model) -> None:
        if self.found <= KEPT_MODELS:
            self.models.append(model)

    def _take(self, model: Model, weighted: Model) -> None:
        self.found, self.weight = self.found + 1, self.weight + (weight_of(weighted, self._weights) if weighted else 1)
        self._meter.spend(self._taking)
        self.keep(model)
