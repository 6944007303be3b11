"""Split a hard part of a cell into cubes, on the variables that propagate most (Heule's cube and conquer)."""

from collections import Counter

from xorc import tuning
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver

Cube = tuple[int, ...]
"""Literals of counted variables. So cubes that differ share no projected model, and their sizes add up."""


def split_cube(formula: Formula, cube: Cube, meter: Meter) -> list[Cube]:
    """Longer cubes that hold each of its models once; or the cube alone, if no variable is left."""
    solver = PlainSolver(formula.variables, formula.clauses, meter)
    occurrences = Counter(formula.clauses.flat)
    busiest = sorted(formula.counted, key=lambda v: -(1 + occurrences[v]) * (1 + occurrences[-v]))
    cubes = [cube]
    for _ in range(tuning.CUBE_FAN_BITS):
        cubes = [half for each in cubes for half in _halves(solver, each, busiest)]
    return cubes


def _halves(solver: PlainSolver, cube: Cube, busiest: list[int]) -> list[Cube]:
    implied = solver.implied(cube)
    if implied is None:
        return []
    fixed = set(map(abs, (*implied, *cube)))
    best, most = [cube], 0
    for variable in [each for each in busiest if each not in fixed][: tuning.CUBE_CANDIDATES]:
        halves = [(*cube, variable), (*cube, -variable)]
        gains = [len(more) - len(implied) if (more := solver.implied(half)) else 0 for half in halves]
        if (score := gains[0] * gains[1] + 1) > most:
            best, most = halves, score
    return best
