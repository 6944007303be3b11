"""Prove a lower bound on the distance of a code from its parity checks."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from xorc import gf2
from xorc.codes.linear import LinearCode
from xorc.records import NamedTuple

CODE_DISTANCE_STEPS = 1_500_000
"""The budget of the search for light words in an alist code."""

_GIRTH_EDGES = 20_000  # networkx searches from every node, which is too slow past this
_BIT_SET_CHECKS = 3_000  # past this, a step with a bit for every check is slower than one with a hash set


class Proof(NamedTuple):
    distance: int
    reason: str
    is_exact: bool = False


class _Sets(NamedTuple):
    """A way to hold sets of checks. Both take `^`, and are false when empty."""

    of: Callable[[Iterable[int]], Any]
    size: Callable[[Any], int]
    last: Callable[[Any], int]


_BIT_SETS = _Sets(gf2.row_of, int.bit_count, lambda bits: bits.bit_length() - 1)
_HASH_SETS = _Sets(frozenset, len, max)


class _OutOfSteps(Exception):
    pass


def girth(checks: Sequence[int]) -> float:
    """The length of the shortest cycle in the Tanner graph."""
    import networkx

    edges = ((-1 - at, column) for at, row in enumerate(checks) for column in gf2.ones(row))
    return float(networkx.girth(networkx.Graph(edges)))


def tree_bound(girth: int, weight: int) -> int:
    """Tanner's bound. Each check on a 1 of a word needs another 1, and they differ until a cycle closes.

    >>> tree_bound(6, 3), tree_bound(8, 3)
    (4, 6)
    """
    full_levels: int = sum(weight * (weight - 1) ** level for level in range((girth - 2) // 4))
    last_level: int = (weight - 1) ** (girth // 4 - 1) if girth % 4 == 0 else 0
    return 1 + full_levels + last_level


def prove_distance(code: LinearCode) -> Proof:
    """The tree bound, raised by searching for words of each weight until the budget ends."""
    checks = list(dict.fromkeys(filter(None, code.checks)))
    search = _WordSearch(code.length, checks)
    lightest = search.lightest
    if lightest == 0:
        return Proof(1, "a position is in no check", is_exact=True)
    proof = Proof(2, "every position is in a check")
    if sum(map(len, search.members)) <= _GIRTH_EDGES and not math.isinf(cycle := girth(checks)):
        proof = Proof(tree_bound(int(cycle), lightest), f"girth {cycle:.0f} and column weight {lightest}")
    is_even = code.is_even
    try:
        while proof.distance <= code.length:
            if not (is_even and proof.distance % 2) and search.finds(proof.distance):
                return Proof(proof.distance, f"exactly: {proof.reason}", is_exact=True)
            proof = Proof(proof.distance + 1, "a search for lighter words")
    except (_OutOfSteps, RecursionError):
        pass
    return proof


class _WordSearch:
    """Grow a word from its lowest 1. While a check is odd, one more of its positions must be 1."""

    def __init__(self, length: int, checks: Sequence[int]) -> None:
        self.members = [list(gf2.ones(row)) for row in checks]
        columns: list[list[int]] = [[] for _ in range(length)]
        for at, members in enumerate(self.members):
            for position in members:
                columns[position].append(at)
        self.sets = _BIT_SETS if len(checks) <= _BIT_SET_CHECKS else _HASH_SETS
        self.columns = list(map(self.sets.of, columns))
        self.lightest, self.heaviest = min(map(len, columns)), max(map(len, columns))
        self.steps = CODE_DISTANCE_STEPS
        self.closed = [False] * length

    def finds(self, weight: int) -> bool:
        """Whether a word other than zero has at most this weight."""
        return self._extends(self.sets.of(()), range(len(self.columns)), weight)

    def _extends(self, odd_checks: Any, choices: Sequence[int], room: int) -> bool:
        open_choices = [position for position in choices if not self.closed[position]]
        self.steps -= len(choices)
        if self.steps < 0:
            raise _OutOfSteps
        for position in open_choices:
            self.closed[position] = True  # it is 1 in this branch, and 0 in the later ones
            odd = odd_checks ^ self.columns[position]
            if not odd:
                return True
            can_even_out = self.sets.size(odd) <= (room - 1) * self.heaviest
            if can_even_out and self._extends(odd, self.members[self.sets.last(odd)], room - 1):
                return True
        for position in open_choices:
            self.closed[position] = False
        return False
