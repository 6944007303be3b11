"""Stochastic enumeration (Rubinstein), which at a width of 1 is Knuth's estimator of the size of a search tree.

Carry some partial models down the counted variables, and extend each both ways. When there are too many, keep a random
few, and divide their weights by the chance of that. As in SearchTreeSampler (Ermon, Gomes and Selman), a solver shows
that each has a model. One that it leaves undecided is dropped, so the estimate's mean is at most the count.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain

from xorc.algorithms.enumeration import HARD_CONFLICTS, QUICK_CONFLICTS
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.formula.tseitin import cut_xors
from xorc.records import NamedTuple
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver
from xorc.theory.variance import LN2, log_sum
from xorc.transforms.reduce.components import connected

PATH_PROPAGATIONS = 2_500_000
"""A run stops early after so many propagations for each path of its width, or for four paths if that is more."""

_MOST_BIAS_BITS = 6


class _PartialModel(NamedTuple):
    """`implied` follows from the choices, and `witness` is a model that has all of them."""

    bits: float
    choices: list[int]
    implied: frozenset[int]
    witness: list[int]


def stochastic_enumeration(
    hashed: UnweightedFormula, width: int, rng: random.Random, meter: Meter, guess_bits: float = 0.0
) -> float:
    """The estimate in bits. A guess favours the partial models that have fixed less, and so have more models."""
    formula = hashed.formula
    links, variables = cut_xors(formula.xors, formula.variables)
    solver = PlainSolver(variables, clauses := [*formula.clauses.shared, *links], meter)
    if not _has_model(solver, [], HARD_CONFLICTS):
        return -math.inf
    paths, slope = [_PartialModel(0.0, [], frozenset(), solver.assignment())], guess_bits / formula.variables
    for variable, is_last in _order(clauses, formula.counted, width, rng):
        if solver.propagations > PATH_PROPAGATIONS * max(width, 4):
            break
        paths = [longer for path in paths for longer in _extended(solver, path, variable, slope > 0 or width > 1)]
        if len(paths) > (most := 1 if is_last else width):
            paths = list(_thinned(paths, most, slope * (not is_last), rng))
        if len(paths) == 1:  # units spare the solver the same assumptions again and again
            for literal in paths[0].choices:
                solver.add_clause([literal])
            paths = [paths[0]._replace(choices=[], implied=frozenset())]
    shares = [hashed.share_of(tuple(path.witness)) if hashed.shares else 1.0 for path in paths]
    return log_sum([path.bits * LN2 + math.log(share) for path, share in zip(paths, shares)]) / LN2


def _order(
    clauses: list[list[int]], counted: Sequence[int], width: int, rng: random.Random
) -> Iterator[tuple[int, bool]]:
    """Each variable, and whether it ends a component. There the paths become one, so the estimates multiply."""
    order = rng.sample(counted, len(counted))
    if width == 1:
        return ((variable, False) for variable in order)
    occurrences, labels = Counter(map(abs, chain.from_iterable(clauses))), connected(clauses)
    order.sort(key=lambda each: (labels.get(each, 0), -occurrences[each]))
    return ((each, labels.get(each) != labels.get(after)) for each, after in zip(order, order[1:] + order[-1:]))


def _extended(solver: PlainSolver, path: _PartialModel, variable: int, propagates: bool) -> Iterator[_PartialModel]:
    known = path.witness[variable - 1]
    if known not in path.implied and _has_model(solver, other := [*path.choices, -known], QUICK_CONFLICTS):
        for choices, witness in (other, solver.assignment()), ([*path.choices, known], path.witness):
            implied = solver.implied(choices) if propagates else None
            yield _PartialModel(path.bits, choices, frozenset(implied or ()), witness)
    else:
        yield path if known in path.implied else path._replace(choices=[*path.choices, known])


def _thinned(paths: list[_PartialModel], width: int, slope: float, rng: random.Random) -> Iterator[_PartialModel]:
    """Systematic resampling: keep each with a chance that follows its promise, at even steps so that `width` stay."""
    promises = [path.bits - slope * len(path.implied) for path in paths]
    best = max(promises)
    sizes = [math.exp2(max(promise - best, -_MOST_BIAS_BITS * min(width, 4))) for promise in promises]
    scale = width / sum(sizes)
    for _ in range(3):  # those that are certain to stay leave room for others
        scale *= width / sum(min(scale * size, 1) for size in sizes)
    chances = [min(scale * size, 1) for size in sizes]
    ends = list(accumulate(chances, initial=rng.random()))
    for path, chance, start, end in zip(paths, chances, ends, ends[1:]):
        if chance == 1 or math.floor(end) > math.floor(start):
            yield path._replace(bits=path.bits - math.log2(chance))


def _has_model(solver: PlainSolver, literals: list[int], conflicts: int) -> bool:
    """False also if the budget runs out, which can only lower an estimate."""
    try:
        return solver.solve(literals, conflicts)
    except Undecided:
        return False
