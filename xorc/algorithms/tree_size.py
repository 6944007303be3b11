"""Estimate the count by stochastic enumeration (Rubinstein; Ermon, Gomes and Selman).

Carry some partial models down the variables, the busiest first, and extend each both ways. When there are too many,
keep a random few and divide their weights by the chance of that. So the mean of the estimate is at most the count.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from xorc.algorithms.enumeration import HARD_CONFLICTS
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.knuth import CLIMB_CONFLICTS, CLIMB_PROPAGATIONS, is_possible, plain_solver
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.theory.variance import LN2, log_sum

_MOST_BIAS_BITS = 30


class _PartialModel(NamedTuple):
    """`implied` follows from the choices, and `witness` is a model that has all but perhaps the last of them."""

    bits: float
    choices: list[int]
    implied: frozenset[int]
    witness: list[int]


def stochastic_enumeration(
    hashed: UnweightedFormula, width: int, rng: random.Random, meter: Meter, guess_bits: float = 0.0
) -> float:
    """The estimate in bits. A guess favours the paths that have fixed less, and so have more models."""
    solver = plain_solver(hashed.formula, meter)
    if not is_possible(solver, [], HARD_CONFLICTS):
        return -math.inf
    paths = [_PartialModel(0.0, [], frozenset(), solver.assignment())]
    occurrences = Counter(map(abs, hashed.formula.clauses.flat))
    for variable in sorted(hashed.formula.counted, key=lambda each: -occurrences[each]):
        if not paths or solver.propagations > CLIMB_PROPAGATIONS * width / 4:
            break
        paths = [longer for path in paths for longer in _extended(solver, path, variable)]
        paths = [shown for path in paths if (shown := _witnessed(solver, path))]
        if len(paths) > width:
            paths = list(_thinned(paths, width, guess_bits / hashed.formula.variables, rng))
    shares = [hashed.share_of(tuple(path.witness)) if hashed.shares else 1.0 for path in paths]
    return log_sum([path.bits * LN2 + math.log(share) for path, share in zip(paths, shares)]) / LN2


def _extended(solver: PlainSolver, path: _PartialModel, variable: int) -> Iterator[_PartialModel]:
    if path.witness[variable - 1] in path.implied:
        yield path
        return
    for choices in ([*path.choices, variable], [*path.choices, -variable]):
        if (implied := solver.implied(choices)) is not None:
            yield path._replace(choices=choices, implied=frozenset(implied))


def _thinned(
    paths: list[_PartialModel], width: int, bits_per_value: float, rng: random.Random
) -> Iterator[_PartialModel]:
    """Keep each with a chance that follows its promise, at even steps so that about `width` stay."""
    promises = [path.bits - bits_per_value * len(path.implied) for path in paths]
    best = max(promises)
    sizes = [math.exp2(max(promise - best, -_MOST_BIAS_BITS)) for promise in promises]
    scale = width / sum(sizes)
    for _ in range(3):  # those that are certain to stay leave room for others
        scale *= width / sum(min(scale * size, 1) for size in sizes)
    chances = [min(scale * size, 1) for size in sizes]
    ends = list(accumulate(chances, initial=rng.random()))
    for path, chance, start, end in zip(paths, chances, ends, ends[1:]):
        if chance == 1 or math.floor(end) > math.floor(start):
            yield path._replace(bits=path.bits - math.log2(chance))


def _witnessed(solver: PlainSolver, path: _PartialModel) -> _PartialModel | None:
    if not path.choices or path.witness[abs(path.choices[-1]) - 1] == path.choices[-1]:
        return path
    is_shown = is_possible(solver, path.choices, CLIMB_CONFLICTS)
    return path._replace(witness=solver.assignment()) if is_shown else None
