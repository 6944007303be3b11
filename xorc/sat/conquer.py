"""A solver that refutes one cube after another. On formulas with no structure, that beats learning alone."""

import math
import random
from collections.abc import Sequence

from xorc.formula import Formula
from xorc.sat.base import Meter, Model, Solver, Undecided
from xorc.sat.lookahead import split_cube
from xorc.sat.plain import PlainSolver

ENUMERATION_CUBES = 192
"""The formula is split into so many cubes."""


class CubeSolver(Solver):
    """For plain clauses. A refuted cube stays refuted, since clauses are only ever added."""

    def __init__(self, formula: Formula, meter: Meter) -> None:
        self._variables, self._clauses, self._meter = formula.variables, [*formula.clauses.shared], meter
        self._cubes = split_cube(formula, (), ENUMERATION_CUBES, meter)
        random.Random(0).shuffle(self._cubes)  # so that the first ones stand for the rest
        self._refuted = self._past_conflicts = 0
        self._solver = self._solver_for_last_cube()

    @property
    def conflicts(self) -> int:
        return self._past_conflicts + self._solver.conflicts

    @property
    def outlook(self) -> float:
        """The conflicts that the remaining cubes are likely to take."""
        return self.conflicts / self._refuted * len(self._cubes) if self._refuted else math.inf

    def add_clause(self, literals: Sequence[int]) -> None:
        self._clauses.append(list(literals))
        self._solver.add_clause(literals)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        if assumptions:  # they might refute a cube that has models
            raise Undecided
        stop = None if conflicts is None else self.conflicts + conflicts
        while self._cubes:
            if self._solver.solve(conflicts=None if stop is None else stop - self.conflicts):
                return True
            self._cubes.pop()
            self._refuted, self._past_conflicts = self._refuted + 1, self.conflicts
            self._solver = self._solver_for_last_cube()
        return False

    def model(self, variables: Sequence[int]) -> Model:
        return self._solver.model(variables)

    def unsat_core(self) -> Sequence[int]:
        return ()

    def _solver_for_last_cube(self) -> PlainSolver:
        units = [[literal] for cube in self._cubes[-1:] for literal in cube]
        return PlainSolver(self._variables, [*units, *self._clauses], self._meter)
