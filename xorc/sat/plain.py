"""MiniSat, for many short calls on plain clauses. It loads fast, and says how much work it did."""

from collections.abc import Iterable, Sequence
from typing import cast

from pysat.solvers import Minisat22

from xorc.sat.base import Meter, Model, Solver, Undecided, holding_interrupts

_SLICE_CONFLICTS = 5_000


class PlainSolver(Solver):
    def __init__(self, variables: int, clauses: Iterable[Sequence[int]], meter: Meter) -> None:
        self._meter = meter
        self._solver = Minisat22()
        if variables:  # a tautology makes every variable known to the solver
            self.add_clause([variables, -variables])
        add = self._solver.add_clause
        for clause in clauses:
            add(clause)

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    @property
    def propagations(self) -> int:
        return int(self._solver.accum_stats()["propagations"])

    def add_clause(self, literals: Sequence[int]) -> None:
        self._solver.add_clause(literals)

    def consequences(self, literal: int) -> int:
        """How many new values unit propagation draws from a literal."""
        with holding_interrupts():
            return len(self._solver.propagate([literal])[1])

    def solve(
        self, assumptions: Sequence[int] = (), conflicts: int | None = None, propagations: int | None = None
    ) -> bool:
        self._meter.calls += 1
        while True:  # with no budget, go in slices so that the deadline is seen
            self._meter.seconds_left()
            self._solver.conf_budget(-1)  # clears both budgets
            self._solver.conf_budget(_SLICE_CONFLICTS if conflicts is None else max(conflicts, 1))
            if propagations is not None:
                self._solver.prop_budget(max(propagations, 1))
            with holding_interrupts():
                satisfiable = self._solver.solve_limited(assumptions)
            if satisfiable is not None:
                return bool(satisfiable)
            if conflicts is not None or propagations is not None:
                raise Undecided

    def assignment(self) -> list[int]:
        """The last model on every variable, in order."""
        return cast(list[int], self._solver.get_model())

    def model(self, variables: Sequence[int]) -> Model:
        literals = self.assignment()
        return tuple([literals[variable - 1] for variable in variables])
