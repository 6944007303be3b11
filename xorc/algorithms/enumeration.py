"""List models with no hash. If they run out, the count is exact."""

from collections.abc import Sequence
from contextlib import suppress
from operator import ne

from xorc import prices
from xorc.arithmetic.weights import Weights, weighing_work, weight_of
from xorc.formula import Formula
from xorc.sat import Meter, Model, Solver, Undecided
from xorc.sat.portfolio import SolverPortfolio

HARD_CONFLICTS = 20_000
"""Models that take more conflicts than this to find are hard: no step that is only a first try goes on for longer."""

_KEPT_MODELS = 100
_NEAR = 2


class Enumerator:
    """`found` models weigh `weight` together. `models` has the first few, and `is_all` says that none is left."""

    def __init__(self, formula: Formula, weights: Weights, meter: Meter, solver: Solver | None = None) -> None:
        self.found, self.weight, self.is_all = 0, 0, False
        self.models: list[Model] = []
        self._first_conflicts = 0
        self._solver, self._weights = solver or SolverPortfolio(formula, meter), weights
        self._counted: Sequence[int] = formula.counted
        self._meter = meter
        self._taking = weighing_work(weights) + prices.PROPAGATION_WORK * (formula.variables + 3 * len(self._counted))

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    @property
    def conflicts_per_model(self) -> float:
        """The first model often takes far more than later ones."""
        return (self.conflicts - self._first_conflicts) / (self.found - 1) if self.found > 1 else self.conflicts

    def glance(self, most: int, conflicts: int) -> bool:
        """Like `extend`, but stops if there seem to be many, and says so. Two models that are near suggest that."""
        while self.found <= most:
            found = self.found
            if self.extend(found, conflicts).found == found:
                return False
            if 0 < found < _KEPT_MODELS and sum(map(ne, *self.models[-2:])) <= _NEAR:
                break
        return True

    def extend(self, most: int, conflicts: int | None = None) -> "Enumerator":
        """Go on until there are more than `most`, or all calls together have had `conflicts`."""
        weighted = list(self._weights)
        with suppress(Undecided):
            while self.found <= most and not self.is_all:
                left = None if conflicts is None else conflicts - self._solver.conflicts
                if left is not None and left <= 0:
                    break
                self.is_all = not self._solver.solve(conflicts=left)
                if not self.is_all:
                    self._take(weighted)
        return self

    def keep(self, model: Model) -> None:
        if self.found <= _KEPT_MODELS:
            self.models.append(model)

    def _take(self, weighted: list[int]) -> None:
        model = self._solver.model(self._counted)
        self.found += 1
        self._meter.spend(self._taking)
        if self.found == 1:
            self._first_conflicts = self.conflicts
        self.weight += weight_of(self._solver.model(weighted), self._weights) if weighted else 1
        self.keep(model)
        self.is_all = not model
        if model:
            self._solver.add_clause([-literal for literal in model])
