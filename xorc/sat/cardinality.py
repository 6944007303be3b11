"""A bound on how many of some literals are true, which can be loosened step by step."""

from collections.abc import Callable, Sequence

from pysat.card import ITotalizer


class Totalizer:
    """Bailleux and Boufkhad's encoding, on new variables above `variables`."""

    def __init__(self, add_clause: Callable[[Sequence[int]], None], literals: Sequence[int], variables: int) -> None:
        self._add_clause, self._size = add_clause, len(literals)
        self.clauses = 0
        """How many it has added."""
        self._tree = ITotalizer(lits=list(literals), ubound=1, top_id=variables)

    @property
    def variables(self) -> int:
        """The last that it has used."""
        return int(self._tree.top_id)

    def at_most(self, bound: int) -> list[int]:
        """The assumptions that impose the bound."""
        if bound >= self._size:
            return []
        self._tree.increase(ubound=bound)
        clauses = self._tree.cnf.clauses
        for clause in clauses[self.clauses :]:
            self._add_clause(clause)
        self.clauses = len(clauses)
        return [-self._tree.rhs[bound]]
