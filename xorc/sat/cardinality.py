"""A bound on how many of some literals are true, which can be loosened step by step."""

from collections.abc import Sequence

from pysat.card import ITotalizer

from xorc.sat.base import Solver


class Totalizer:
    """Bailleux and Boufkhad's encoding, on new variables above `variables`."""

    def __init__(self, solver: Solver, literals: Sequence[int], variables: int) -> None:
        self._solver, self._size, self._loaded = solver, len(literals), 0
        self._tree = ITotalizer(lits=list(literals), ubound=1, top_id=variables)

    def at_most(self, bound: int) -> list[int]:
        """The assumptions that impose the bound."""
        if bound >= self._size:
            return []
        self._tree.increase(ubound=bound)
        clauses = self._tree.cnf.clauses
        for clause in clauses[self._loaded :]:
            self._solver.add_clause(clause)
        self._loaded = len(clauses)
        return [-self._tree.rhs[bound]]
