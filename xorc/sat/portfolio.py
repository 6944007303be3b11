"""Solvers that take turns. Where models are hard to find, which solver finds them fastest is a matter of luck."""

import math
from collections.abc import Sequence

from xorc.formula import Formula
from xorc.sat.base import HARD_CONFLICTS, Meter, Model, Solver, Undecided
from xorc.sat.conquer import CubeSolver
from xorc.sat.native import XorSolver
from xorc.sat.plain import PlainSolver

BULK_LITERALS = 400_000
"""A formula with more literals than this is large."""
CALL_LITERALS = 500
"""What a call of CryptoMiniSat loses to one of MiniSat, it gains in loading so many literals."""
TURN_CONFLICTS = HARD_CONFLICTS // 2
"""Each solver's first turn has so many conflicts. The others join once the first has had two turns with no answer."""
CUBED_LITERALS = 10_000
"""On a formula of up to so many literals, cubes take the lead after the first turn."""
CUBES_REACH = 20
"""Cubes get this many turns in a round, if they need at most this many times the conflicts so far."""


def is_large(formula: Formula) -> bool:
    """Whether Python's time on each clause counts for more than the solvers'."""
    return len(formula.clauses.flat) > BULK_LITERALS


def solver_for(formula: Formula, meter: Meter, calls: float = math.inf) -> Solver:
    """For about so many calls. Only CryptoMiniSat loads clauses in bulk, but MiniSat's calls are quicker."""
    if formula.xors or is_large(formula) or calls * CALL_LITERALS < len(formula.clauses.flat):
        return XorSolver(formula, meter)
    return PlainSolver(formula.variables, formula.clauses.shared, meter)


class SolverPortfolio(Solver):
    """The last solver to answer goes first, and has the longest turn. The others join once it has struggled."""

    def __init__(self, formula: Formula, meter: Meter) -> None:
        self._formula, self._meter, self._turn = formula, meter, TURN_CONFLICTS
        self._answered_at = self._retired_conflicts = 0
        self._solvers, self._is_small = [solver_for(formula, meter)], len(formula.clauses.flat) <= CUBED_LITERALS
        self._added: list[Sequence[int]] | None = [] if isinstance(self._solvers[0], PlainSolver) else None

    @property
    def conflicts(self) -> int:
        return self._retired_conflicts + sum(solver.conflicts for solver in self._solvers)

    def add_clause(self, literals: Sequence[int]) -> None:
        if self._added is not None:
            self._added.append(literals)
        for solver in self._solvers:
            solver.add_clause(literals)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        """Once all have joined, a budget may be overrun by one round of turns."""
        if len(self._solvers) == 1 and self._added is None:
            return self._solvers[0].solve(assumptions, conflicts)
        stop = math.inf if conflicts is None else self.conflicts + conflicts
        while True:
            if self.conflicts > (TURN_CONFLICTS if self._is_small else self._answered_at + 2 * TURN_CONFLICTS):
                self._recruit()
            for at, solver in enumerate(self._solvers):
                turn = self._turn_of(solver, is_leader=not at)
                if len(self._solvers) == 1:
                    turn = int(min(turn, stop - self.conflicts))
                try:
                    satisfiable = solver.solve(assumptions, turn)
                except Undecided:
                    continue
                self._solvers.insert(0, self._solvers.pop(at))
                self._answered_at = self.conflicts
                return satisfiable
            self._turn += self._turn // 4
            if self.conflicts >= stop:
                raise Undecided

    def model(self, variables: Sequence[int]) -> Model:
        return self._solvers[0].model(variables)

    def unsat_core(self) -> Sequence[int]:
        return self._solvers[0].unsat_core()

    def _turn_of(self, solver: Solver, is_leader: bool) -> int:
        """Only cubes can tell how far they have to go. After one turn, they get long ones or next to none."""
        if isinstance(solver, CubeSolver) and solver.conflicts >= TURN_CONFLICTS:
            return CUBES_REACH * self._turn if solver.outlook <= CUBES_REACH * self.conflicts else 1
        turn = 2 * self._turn if is_leader else self._turn
        return turn // 3 if isinstance(solver, XorSolver) else turn  # its conflicts are dearer

    def _recruit(self) -> None:
        if self._added is None:
            return
        formula, added, self._added = self._formula, self._added, None
        self._retired_conflicts = self.conflicts
        self._solvers = [
            PlainSolver(formula.variables, formula.clauses.shared, self._meter, "Cadical153"),
            PlainSolver(formula.variables, formula.clauses.shared, self._meter, "Glucose4"),
            XorSolver(formula, self._meter),
        ]
        if self._is_small:
            self._solvers.insert(0, CubeSolver(formula, self._meter))
        for clause in added:
            self.add_clause(clause)
