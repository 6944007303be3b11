"""Estimate the count by stochastic enumeration (Rubinstein; Ermon, Gomes and Selman).

Carry some partial models down the variables together. Extend each in every way that is shown to have a model,
and when there are too many, keep a uniform few and scale the estimate up. That keeps its mean at most the count.
"""

import math
import random
from typing import NamedTuple

from xorc import tuning
from xorc.engines.cells.climb import is_possible, plain_solver
from xorc.engines.cells.trial import Subject
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver


class _Path(NamedTuple):
    """`fixed` holds what follows from the choices, and `witness` is a model that has them."""

    choices: list[int]
    fixed: frozenset[int]
    witness: list[int]


def beam(subject: Subject, width: int, rng: random.Random, meter: Meter) -> float:
    """The estimate in bits."""
    solver = plain_solver(subject.formula, meter)
    if not is_possible(solver, [], tuning.LISTING_CONFLICTS):
        return -math.inf
    paths, bits = [_Path([], frozenset(), solver.assignment())], 0.0
    for variable in subject.formula.counted:
        if solver.propagations > tuning.BEAM_PROPAGATIONS:
            break
        options = [option for path in paths for option in _options(solver, path, variable)]
        if len(options) > width:
            bits += math.log2(len(options) / width)
            options = _thinned(options, width, rng)
        paths = [_extended(solver, path, variable) if is_new else path for path, is_new in options]
    return bits + math.log2(sum(subject.share_of(tuple(path.witness)) for path in paths))


def _options(solver: PlainSolver, path: _Path, variable: int) -> list[tuple[_Path, bool]]:
    """The paths that it leads to, and whether each makes a choice."""
    kept = path.witness[variable - 1]
    if kept in path.fixed or not is_possible(solver, [*path.choices, -kept], tuning.CLIMB_CONFLICTS):
        return [(path, False)]
    return [(path, True), (path._replace(witness=solver.assignment()), True)]


def _thinned(options: list[tuple[_Path, bool]], width: int, rng: random.Random) -> list[tuple[_Path, bool]]:
    """At even steps from a random start: each has the same chance, and no family of paths dies out by luck."""
    start = rng.randrange(len(options) * width)
    return [options[(start + at * len(options)) // width % len(options)] for at in range(width)]


def _extended(solver: PlainSolver, path: _Path, variable: int) -> _Path:
    choices = [*path.choices, path.witness[variable - 1]]
    return _Path(choices, frozenset(solver.implied(choices) or ()), path.witness)
