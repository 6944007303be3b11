"""python-sat's solvers, on plain clauses. MiniSat suits many short calls: it loads fast."""

from collections.abc import Iterable, Sequence
from typing import Literal

from xorc import prices
from xorc.sat.base import FIRST_CONFLICTS, Meter, Model, Solver, Undecided
from xorc.sat.direct import new_solver

Kind = Literal["Minisat22", "Glucose4", "Cadical153"]


class PlainSolver(Solver):
    def __init__(
        self, variables: int, clauses: Iterable[Sequence[int]], meter: Meter, kind: Kind = "Minisat22"
    ) -> None:
        self._meter = meter
        self._solver = new_solver(kind)
        self._conflicts = self.propagations = 0
        if variables:  # a tautology makes every variable known to the solver
            self.add_clause([variables, -variables])
        meter.spend(prices.PASS_WORK * len(list(map(self._solver.add_clause, clauses))))

    @property
    def conflicts(self) -> int:
        return self._conflicts

    def add_clause(self, literals: Sequence[int]) -> None:
        self._solver.add_clause(literals)

    def implied(self, literals: Sequence[int]) -> list[int] | None:
        """The literals with what unit propagation adds to the solver's own units, or None if it refutes them."""
        is_consistent, implied = self._solver.propagate(literals)
        self._meter.spend(prices.PLAIN_CALL_WORK + 2 * prices.PROPAGATION_WORK * len(implied))
        return implied if is_consistent else None

    def solve(
        self, assumptions: Sequence[int] = (), conflicts: int | None = None, propagations: int | None = None
    ) -> bool:
        self._meter.spend(0, calls=1)
        while True:  # with no budget, go in slices so that the deadline is seen
            self._meter.seconds_left()
            self._solver.conf_budget(-1)  # clears both budgets
            self._solver.conf_budget(FIRST_CONFLICTS if conflicts is None else max(conflicts, 1))
            if propagations is not None:
                self._solver.prop_budget(max(propagations, 1))
            satisfiable = self._solver.solve_limited(assumptions)
            self._account()
            if satisfiable is not None:
                return bool(satisfiable)
            if conflicts is not None or propagations is not None:
                raise Undecided

    def assignment(self) -> list[int]:
        """The last model on every variable, in order."""
        return self._solver.get_model() or []

    def model(self, variables: Sequence[int]) -> Model:
        literals = self.assignment()
        return tuple([literals[variable - 1] for variable in variables])

    def unsat_core(self) -> Sequence[int]:
        return self._solver.get_core() or ()

    def _account(self) -> None:
        totals = self._solver.accum_stats()
        work = prices.PROPAGATION_WORK * (totals["propagations"] - self.propagations)
        work += prices.CONFLICT_WORK * (totals["conflicts"] - self._conflicts)
        self._conflicts, self.propagations = totals["conflicts"], totals["propagations"]
        self._meter.spend(prices.PLAIN_CALL_WORK + work)
