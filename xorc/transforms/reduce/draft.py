"""A formula while it is being simplified."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from xorc.formula import Clauses, Formula, Xor

_MOST_NUMBERS_PER_VARIABLE = 2


def renumbering(variables: Iterable[int]) -> dict[int, int]:
    """Map the literals of the variables onto 1, 2, …, keeping their order."""
    literals = {0: 0}
    for new, old in enumerate(sorted(variables), 1):
        literals[old], literals[-old] = new, -new
    return literals


def renumbered_xors(xors: Iterable[Xor], literals: dict[int, int]) -> tuple[Xor, ...]:
    return tuple(Xor(tuple(map(literals.__getitem__, xor.variables)), xor.odd) for xor in xors)


class Draft:
    """Its constraints always say what the original's do, with the removed variables quantified away."""

    def __init__(
        self,
        clauses: list[list[int]],
        xors: list[Xor],
        counted: Iterable[int],
        determined: Iterable[int] = (),
        pinned: frozenset[int] = frozenset(),
        is_in_order: bool = False,
    ) -> None:
        self.clauses, self.xors, self.counted = clauses, xors, set(counted)
        self.determined = set(determined)
        """Once counted, but functions of what is still counted: counting them too changes nothing."""
        self.pinned = pinned
        """Never removed, whether counted or not."""
        self.is_in_order = is_in_order
        """Whether its gates were seen to be numbered after their inputs."""

    def copy(self) -> Draft:
        """Steps replace a clause and never change one, so the clauses themselves are shared."""
        sets = self.counted, self.determined
        return Draft(self.clauses.copy(), self.xors.copy(), *sets, self.pinned, self.is_in_order)

    def mentioned(self) -> set[int]:
        return variables_of(self.clauses).union(*(xor.variables for xor in self.xors))

    def uncount(self, variables: Iterable[int]) -> None:
        """Stop counting variables that the other counted ones determine."""
        dropped = self.counted.intersection(variables)
        self.counted -= dropped
        self.determined |= dropped

    def refute(self) -> None:
        self.clauses, self.xors, self.counted = [[]], [], set()

    def formula(self) -> tuple[Formula, dict[int, int]]:
        """The formula on variables 1, 2, …, and the new name of each literal."""
        literals = renumbering(self.mentioned() | self.counted | self.pinned)
        clauses = Clauses.of(self.clauses).renamed(literals)
        projection = tuple(sorted(literals[variable] for variable in self.counted))
        return Formula(len(literals) // 2, clauses, renumbered_xors(self.xors, literals), projection), literals


def variables_of(clauses: Iterable[Sequence[int]]) -> set[int]:
    return set(map(abs, set(chain.from_iterable(clauses))))


def draft_of(formula: Formula, watched: Iterable[int] = ()) -> tuple[Draft, dict[int, int], int]:
    """Returns a draft on the mentioned and watched variables, their new names, and how many counted
    variables are left over. Those are free, and there may be millions.
    """
    used = formula.mentioned.union(watched)
    is_sparse = max(used, default=0) > _MOST_NUMBERS_PER_VARIABLE * len(used)
    literals = renumbering(used) if is_sparse else {sign * each: sign * each for each in (0, *used) for sign in (1, -1)}
    shown = used if formula.projection is None else used.intersection(formula.projection)
    clauses = formula.clauses.renamed(literals) if is_sparse else formula.clauses
    xors = list(renumbered_xors(formula.xors, literals))
    draft = Draft(list(clauses), xors, {literals[variable] for variable in shown})
    return draft, literals, len(formula.counted) - len(shown)
