"""Find at-most-one groups among the binary clauses, and give the large ones the ladder encoding (Gent and Nightingale).

Each new variable of a ladder is defined as "one of the group's literals so far is true", so the count stays.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from xorc.transforms.reduce.draft import Draft

LEAST_LADDER = 32
"""Preprocessing gives a group of so many literals a ladder. Solvers do better on the pairs of a smaller one."""

_JURY = 10

Exclusions = dict[int, set[int]]
"""By literal, those that no model holds together with it."""


def encode_as_ladders(draft: Draft, last_variable: int, least: int) -> int:
    """The links are new variables after the last, and functions of the options, so the count stays.

    Returns the last variable now.
    """
    groups = list(at_most_one_groups(_exclusions_of(draft.clauses, least), least, may_share=True))
    if not groups:
        return last_variable
    numbers = {literal: number for number, group in enumerate(groups) for literal in group}
    group_of = {-literal: number for literal, number in numbers.items()}.get
    clauses = [
        each
        for each in draft.clauses
        if len(each) != 2 or group_of(each[0], -1) != group_of(each[1], -2) or each[0] == each[1]
    ]
    covers = _covers(clauses, numbers, least)
    names, shown = count(last_variable + 1), draft.counted | draft.determined
    for number, group in enumerate(groups):
        covered = set(clauses[covers[number]]).intersection(group) if number in covers else set()
        link, *others = sorted(group, key=lambda literal: (literal not in covered, abs(literal)))
        is_shown = abs(link) in shown
        for place, option in enumerate(others, 2):
            last, link = link, next(names)
            clauses += [[-last, -option], [-last, link], [-option, link], [-link, last, option]]
            if is_shown := is_shown and abs(option) in shown:
                draft.determined.add(link)
            if place == len(covered):
                clauses[covers[number]] = [link, *(each for each in clauses[covers[number]] if each not in covered)]
    draft.clauses = clauses
    return next(names) - 1


def at_most_one_groups(exclusions: Exclusions, least: int, may_share: bool = False) -> Iterator[list[int]]:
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
    """The literals that the first excludes join in the order of how many they exclude of a jury from among them."""
    clique, open_ = [first], exclusions[first] & allowed
    candidates = sorted(open_)
    jury = set(candidates[:: len(candidates) // _JURY + 1])
    for literal in sorted(candidates, key=lambda each: -len(jury & exclusions[each]) - (each in jury)):
        if literal in open_:
            clique.append(literal)
            open_ &= exclusions[literal]
    return clique


def _exclusions_of(clauses: Iterable[Sequence[int]], least: int) -> Exclusions:
    """From the clauses of two literals, among the literals that may be in a group of that `least` size."""
    pairs = [clause for clause in clauses if len(clause) == 2]
    busy = {literal for literal, times in Counter(chain.from_iterable(pairs)).items() if times + 1 >= least}
    exclusions: Exclusions = defaultdict(set)
    for one, other in filter(busy.issuperset, pairs if len(busy) >= least else ()):
        if abs(one) != abs(other):
            exclusions[-one].add(-other)
            exclusions[-other].add(-one)
    return exclusions


def _covers(clauses: list[list[int]], numbers: dict[int, int], least: int) -> dict[int, int]:
    """For each group, the place of the clause with the most of its literals, such as "at least one"."""
    best: dict[int, tuple[int, int]] = {}
    for place, clause in enumerate(clauses):
        if 2 * len(clause) >= least:
            for number, options in Counter(map(numbers.get, clause)).items():
                if number is not None:
                    best[number] = max(best.get(number, (0, 0)), (options, place))
    return {number: place for number, (_, place) in best.items()}
