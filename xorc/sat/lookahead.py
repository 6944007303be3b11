"""Split a hard formula into cubes, on the variables that propagate most (Heule's cube and conquer)."""

import heapq
from collections import Counter

from xorc.formula import Formula
from xorc.sat.base import Meter
from xorc.sat.plain import PlainSolver

CUBE_CANDIDATES = 60
"""So many of the busiest variables are tried for each split."""

Cube = tuple[int, ...]
"""Literals of counted variables. So cubes that differ share no projected model, and their sizes add up."""


def split_cube(formula: Formula, cube: Cube, fan: int, meter: Meter) -> list[Cube]:
    """Up to `fan` longer cubes that hold each of its models once; or the cube alone, if no variable is left.

    The cube that fixes the least is likely the hardest, so it is halved next, and listed first.
    """
    solver = PlainSolver(formula.variables, formula.clauses.shared, meter)
    occurrences = Counter(formula.clauses.flat)
    busiest = sorted(formula.counted, key=lambda v: -(1 + occurrences[v]) * (1 + occurrences[-v]))
    heap = [(0, cube)]
    for _ in range(2 * fan):
        if not 0 < len(heap) < fan or (halves := _halves(solver, heap[0][1], busiest)) is None:
            break
        heapq.heappop(heap)
        for half in halves:
            heapq.heappush(heap, half)
    return [each for _, each in sorted(heap)]


def _halves(solver: PlainSolver, cube: Cube, busiest: list[int]) -> list[tuple[int, Cube]] | None:
    """Those that propagation does not refute, each with how much it fixes. None if no variable is left."""
    implied = solver.implied(cube)
    if implied is None:
        return []
    fixed = set(map(abs, (*implied, *cube)))
    best, most = None, -1
    for variable in [each for each in busiest if each not in fixed][:CUBE_CANDIDATES]:
        both = [(solver.implied(half), half) for half in ((*cube, variable), (*cube, -variable))]
        halves = [(len(more), half) for more, half in both if more is not None]
        score = (halves[0][0] - len(implied)) * (halves[1][0] - len(implied)) if len(halves) == 2 else 0
        if score > most:
            best, most = halves, score
    return best
