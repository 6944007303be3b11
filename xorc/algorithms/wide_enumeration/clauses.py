"""A formula in the arrays that compiled propagation reads, with room for the clauses that a run learns."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import chain

import numpy as np

from xorc.algorithms.compiled import Array
from xorc.algorithms.wide_enumeration.branching import ClauseArrays


def coded(literals: Sequence[int]) -> Array:
    signed = np.array(literals, np.int32)
    return np.where(signed < 0, 1 - 2 * signed, 2 * signed)


class ClauseStore:
    """`row_bytes` is the size of a path."""

    def __init__(self, variables: int, clauses: Sequence[Sequence[int]]) -> None:
        short = coded([each for clause in clauses if len(clause) < 3 for each in (clause[0], clause[-1])])
        premises, implied = short ^ 1, short.reshape(-1, 2)[:, ::-1].ravel()
        first_implied = np.cumsum([0, *np.bincount(premises, minlength=2 * variables + 2)])
        long = [clause for clause in clauses if len(clause) > 2]
        literals, lengths = coded([*chain.from_iterable(long)]), [*map(len, long)]
        last, earlier = np.full(2 * variables + 2, -1, np.int32), np.empty_like(literals)
        for use, literal in enumerate(literals.tolist()):
            earlier[use], last[literal] = last[literal], use
        starts, owners = np.cumsum([0, *lengths]), np.repeat(np.arange(len(long)), lengths)
        implied, keys = implied[np.argsort(premises, kind="stable")], np.zeros(variables + 1 + len(long), np.int64)
        self.arrays = ClauseArrays(first_implied, implied, starts, literals, last, earlier, owners, keys)
        self.row_bytes, self._count = variables + 2 + len(long) // 8, len(long)

    def for_run(self, room: int, rng: np.random.Generator) -> ClauseStore:
        """A copy with keys of its own, and room for so many more literals."""
        store, arrays = copy(self), self.arrays
        growing = ("starts", "literals", "earlier_use", "clause_of_use")
        store.arrays = arrays._replace(
            last_use=arrays.last_use.copy(),
            keys=rng.integers(1 << 63, size=len(arrays.keys)),
            **{name: np.pad(getattr(arrays, name).astype(np.int32), (0, room)) for name in growing},
        )
        return store

    def learn(self, literals: Array) -> None:
        """It is left out once the room is full."""
        arrays, start = self.arrays, self.arrays.starts[self._count]
        if start < (end := start + len(literals)) <= len(arrays.literals):
            arrays.literals[start:end], arrays.clause_of_use[start:end] = literals, self._count
            arrays.earlier_use[start:end], arrays.last_use[literals] = arrays.last_use[literals], range(start, end)
            self._count += 1
            arrays.starts[self._count] = end
