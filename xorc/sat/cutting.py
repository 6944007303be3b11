"""Stands in for CryptoMiniSat where it is not installed: CaDiCaL, with each XOR cut into clauses."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from pysat.solvers import Cadical153

from xorc.formula import Clauses, Xor
from xorc.formula.tseitin import cut_xors


class CuttingSolver:
    """Callers add variables of their own above `variables`. There, theirs take the odd places and links the even."""

    def __init__(self, variables: int) -> None:
        self._variables, self._links = variables, 0
        self._solver = Cadical153()
        self._assumptions: list[int] = []
        self._model: list[int] = []

    def add_clause(self, literals: Sequence[int]) -> None:
        self._solver.add_clause(list(map(self._inner, literals)))

    def add_clauses(self, flat: array[int]) -> None:
        for clause in Clauses(flat):
            self._solver.add_clause(clause)

    def add_xor_clause(self, variables: Sequence[int], odd: bool) -> None:
        inner = tuple(map(self._inner, variables))
        top = max(inner)
        clauses, last = cut_xors([Xor(inner, odd)], top)
        places = {link: self._variables + 2 * (self._links + link - top) for link in range(top + 1, last + 1)}
        places |= {-link: -place for link, place in places.items()}
        self._links += last - top
        for clause in clauses:
            self._solver.add_clause([places.get(literal, literal) for literal in clause])

    def solve(self, assumptions: list[int], confl_limit: int, time_limit: float = 0) -> tuple[bool | None, object]:
        """The conflicts are few enough to make up for the lack of a time limit."""
        self._assumptions = assumptions
        self._solver.conf_budget(confl_limit)
        satisfiable = self._solver.solve_limited(list(map(self._inner, assumptions)))
        self._model = self._solver.get_model() or []
        return satisfiable, self

    def __getitem__(self, variable: int) -> bool:
        place = self._inner(variable)
        return place <= len(self._model) and self._model[place - 1] > 0

    def get_conflict(self) -> list[int]:
        core = set(self._solver.get_core() or ())
        return [-literal for literal in self._assumptions if self._inner(literal) in core]

    def _inner(self, literal: int) -> int:
        above = abs(literal) - self._variables
        return literal if above <= 0 else (self._variables + 2 * above - 1) * (1 if literal > 0 else -1)
