"""Find the choices of a formula: groups of literals of which at most one is true."""

import heapq
from collections.abc import Iterator

Exclusions = dict[int, set[int]]
"""By literal, those that no model holds together with it."""


def choices_of(exclusions: Exclusions, least: int, may_share: bool = False) -> Iterator[list[int]]:
    """Cliques with no variable in common, or if they `may_share` with no literal, the largest first.

    The heap holds guesses at their sizes. A clique that has been tried settles the guess for all its members.
    """
    left = {literal for literal, others in exclusions.items() if len(others) + 1 >= least}
    heap = sorted((-len(exclusions[literal]) - 1, abs(literal), literal) for literal in left)
    tried: dict[int, int] = {}
    while heap:
        guess, variable, first = heapq.heappop(heap)
        if first not in left:
            continue
        if (size := tried.get(first, -guess)) >= -guess:
            size = len(group := _clique(first, exclusions, left))
            if size >= least and not (heap and size < -heap[0][0]):
                left.difference_update(group, () if may_share else (-literal for literal in group))
                yield group
                continue
            if size >= least:
                tried.update(dict.fromkeys(group, size))
        if size >= least:
            heapq.heappush(heap, (-size, variable, first))


def _clique(first: int, exclusions: Exclusions, allowed: set[int]) -> list[int]:
    """The literals that the first excludes join in the order of how many of each other they exclude."""
    clique, open_ = [first], exclusions[first] & allowed
    for literal in sorted(open_, key=lambda each: (-len(exclusions[each] & open_), each)):
        if literal in open_:
            clique.append(literal)
            open_ &= exclusions[literal]
    return clique
