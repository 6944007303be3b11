"""The clauses that a relaxation keeps, in the form that its tables hold them."""

import math
from collections import Counter
from collections.abc import Container, Iterable, Sequence

from xorc.algorithms.buckets.plan import SMALL_TABLE, EliminationPlan, TableLimits
from xorc.algorithms.relaxation.junction_tree import JunctionTree
from xorc.algorithms.relaxation.routing import Piece, Router
from xorc.formula import Formula


class KeptClauses:
    """`clauses` has them by number, with long ones cut into named pieces. A name adds no models."""

    def __init__(self, plain: Formula, busy: Counter[int], limits: TableLimits) -> None:
        self._variables, self.tree = range(1, plain.variables + 1), JunctionTree(set(plain.counted), busy, limits)
        self.tree.rank = dict.fromkeys(self._variables, 0)
        self.clauses: dict[int, list[int]] = {}
        self.tabled: list[list[int]] = []
        """As of the last `rebuild`: the clauses, the definitions of their names, and the fixed literals."""
        self._pieces: dict[int, Piece] = {}
        self._router = Router(self.tree, {}, plain.variables)

    def admit(self, number: int, clause: list[int], allowance: float) -> bool:
        """Keep the clause, unless it adds more entries to the tables than it is allowed."""
        tree, scopes = self.tree, [set(map(abs, clause))]
        if tree.widen(scopes, min(allowance, SMALL_TABLE)) == math.inf:  # routing may pay
            direct = tree.widen(scopes, allowance, is_trial=True)
            if (routed := self._router.route(clause, min(allowance, direct - 1))) is not None:
                clause = routed
                self._pieces.update((name, piece) for piece, name in self._router.new_names.items())
            elif direct == math.inf:
                return False
            else:
                tree.widen(scopes, allowance)
        self.clauses[number] = clause
        return True

    def retain(self, numbers: Container[int], true: set[int]) -> None:
        """Drop all other clauses, and from these the literals that are now false. None may have a true one."""
        self.clauses = {at: reduced(clause, true) for at, clause in self.clauses.items() if at in numbers}
        used, pieces = {literal for clause in self.clauses.values() for literal in clause}, {}
        for name in sorted(self._pieces, reverse=True):
            if name in used:
                pieces[name] = tuple(reduced(self._pieces[name], true))
                used.update(pieces[name])
        self._pieces = pieces
        self.tree.steps += 4 * len(self.clauses)

    def rebuild(self, fixed: Iterable[int]) -> None:
        """Bring the tree up to date, which must be done after `retain` and before `plan`."""
        self.tabled = [*self.clauses.values(), *([literal] for literal in fixed)]
        for name, piece in self._pieces.items():
            self.tabled += [[-name, *piece], *([name, -literal] for literal in piece)]
        self._router.settle()
        self.tree.rebuild([*self._variables, *self._pieces], self.tabled)
        self._router = Router(self.tree, {piece: name for name, piece in self._pieces.items()}, max(self.tree.rank))

    def plan(self, units: Iterable[int] = ()) -> EliminationPlan:
        """With some more literals that hold."""
        return self.tree.plan([*self.tabled, *([literal] for literal in units)])


def reduced(literals: Sequence[int], true: set[int]) -> list[int]:
    return [literal for literal in literals if -literal not in true]
