"""Count a choice among k options by its number, in log k variables, where the formula has a variable for each.

Each model gets exactly one number for each group, so the count stays. The hash and the cube shrink with the variables.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xorc.formula import Clauses
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.sat.portfolio import is_large
from xorc.settle.core import Core

PACKED_VARIABLES = 2_000
"""A core with more counted variables is left as it is."""
PACKED_SAVING = 0.2
"""Numbering the options must save this share of the counted variables."""

_LEAST_GROUP = 3
"""With "none of them", two options still need two digits."""

Rivals = dict[int, set[int]]
"""By literal, those that no model holds together with it."""


def packed(core: Core, meter: Meter) -> Core:
    """The core itself, unless this saves a fair share of its counted variables."""
    formula = core.formula
    if is_large(formula) or len(formula.counted) > PACKED_VARIABLES:
        return core
    solver = PlainSolver(formula.variables, formula.clauses.shared, meter)
    groups = list(_groups(_rivals(solver, set(formula.counted).difference(core.weights))))
    saved = sum(len(group) - len(group).bit_length() for group in groups)
    return _numbered(core, groups) if saved > PACKED_SAVING * len(formula.counted) else core


def _rivals(solver: PlainSolver, variables: set[int]) -> Rivals:
    """By unit propagation, which sees through the usual encodings of "at most one"."""
    literals = variables.union(-variable for variable in variables)
    rivals: Rivals = defaultdict(set)
    for literal in sorted(literals):
        for implied in literals.intersection(solver.implied([literal]) or ()):
            if abs(implied) != abs(literal):
                rivals[literal].add(-implied)
                rivals[-implied].add(literal)
    return rivals


def _groups(rivals: Rivals) -> Iterator[list[int]]:
    """Cliques of rivals with no variable in common, the largest first. The heap holds bounds on their sizes."""
    left = {literal for literal, others in rivals.items() if len(others) + 1 >= _LEAST_GROUP}
    heap = sorted((-len(rivals[literal]) - 1, abs(literal), literal) for literal in left)
    while heap:
        _, variable, first = heapq.heappop(heap)
        if first not in left or len(group := _clique(first, rivals, left)) < _LEAST_GROUP:
            continue
        if heap and len(group) < -heap[0][0]:
            heapq.heappush(heap, (-len(group), variable, first))
        else:
            left.difference_update(group, (-literal for literal in group))
            yield group


def _clique(first: int, rivals: Rivals, allowed: set[int]) -> list[int]:
    """The first literal's rivals join in the order of how many of each other they exclude."""
    clique, open_ = [first], rivals[first] & allowed
    for literal in sorted(open_, key=lambda each: (-len(rivals[each] & open_), each)):
        if literal in open_:
            clique.append(literal)
            open_ &= rivals[literal]
    return clique


def _numbered(core: Core, groups: Sequence[Sequence[int]]) -> Core:
    formula, top = core.formula, core.formula.variables
    clauses: list[list[int]] = []
    for group in groups:
        digits = range(top + 1, top + 1 + len(group).bit_length())
        clauses += _numbering(group, digits)
        top = digits[-1]
    options = {abs(literal) for group in groups for literal in group}
    counted = (*sorted(set(formula.counted) - options), *range(formula.variables + 1, top + 1))
    clauses_now = formula.clauses + Clauses.of(clauses)
    numbered = replace(formula, variables=top, clauses=clauses_now, projection=counted, distance=None)
    return Core(numbered, core.weights, tuple(sorted(options.union(core.determined))))


def _numbering(group: Sequence[int], digits: range) -> Iterator[list[int]]:
    """The digits, lowest first, spell the place of the true literal, from 1; or 0 if none is true."""
    for place, literal in enumerate(group, 1):
        spelling = [digit if place >> at & 1 else -digit for at, digit in enumerate(digits)]
        yield from ([-literal, each] for each in spelling)
        yield [literal, *(-each for each in spelling)]
    for at, digit in enumerate(digits):
        yield [-digit, *(literal for place, literal in enumerate(group, 1) if place >> at & 1)]
