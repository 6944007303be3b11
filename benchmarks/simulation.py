"""Drive the real statistics with cells that are computed from a list of models, with no solver."""

import math
import random
from collections import deque
from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import and_, xor
from typing import NamedTuple

import numpy as np

from xorc import gf2
from xorc.codes.catalogue import find_code
from xorc.formula import Xor
from xorc.theory.bets import Odds, Reading
from xorc.theory.cell_plan import CellPlan, Space
from xorc.theory.confidence import ConfidenceSequence
from xorc.theory.hashing import Shape, draw_further, draw_hash
from xorc.theory.variance import variance_bound


class ModelSet:
    """Words of m bits at least d apart. Column j holds bit j of every word, so a cell takes a few operations."""

    def __init__(self, m: int, d: int, words: Sequence[int]) -> None:
        self.m, self.d, self.size = m, d, len(words)
        self.columns = [int("".join("01"[word >> at & 1] for word in words), 2) for at in range(m)]

    def cell_size(self, shape: Shape, rng: random.Random) -> int:
        return self._cell(shape, rng).bit_count()

    def read(self, plan: CellPlan, rng: random.Random) -> Reading:
        inside, depth, cap = self._cell(plan.shape, rng), 0, plan.bet.cap
        while inside.bit_count() >= cap and depth < plan.depths:
            inside, depth = inside & self._passing(*draw_further(plan.shape, range(self.m), 1, rng)), depth + 1
        return Reading(min(inside.bit_count(), cap), depth, inside.bit_count() < cap)

    def _cell(self, shape: Shape, rng: random.Random) -> int:
        return reduce(and_, map(self._passing, draw_hash(shape, range(self.m), rng)), (1 << self.size) - 1)

    def _passing(self, row: Xor) -> int:
        parity = reduce(xor, map(self.columns.__getitem__, row.variables), 0)
        return parity if row.odd else ~parity


def worst_sets() -> dict[str, ModelSet]:
    """The sets that short XORs split worst, and a code, for which they are shortest."""
    code = find_code("bch:63,11", 16)
    words = [0]
    for row in code.generator()[:14]:
        words += [word ^ row for word in words]
    ball = [gf2.row_of(ones) for weight in range(4) for ones in combinations(range(48), weight)]
    return {
        "subcube": ModelSet(60, 1, range(1 << 14)),
        "ball": ModelSet(48, 1, ball),
        "code": ModelSet(63, code.distance, words),
    }


class Run(NamedTuple):
    lower: int
    upper: int
    estimate: int | None
    cells: int


def simulate(
    models: ModelSet,
    epsilon: float,
    delta: float,
    seed: int,
    jobs: int = 1,
    guess_error: float = 1.0,
    most_cells: int = 500,
) -> Run:
    rng = random.Random(seed)
    sequence = ConfidenceSequence(epsilon, delta, 1, 1 << models.m)
    sequence.guess_at(math.log2(models.size) + rng.gauss(0, guess_error))
    space = Space(variance_bound(models.m, models.d), prefer_dense=False)
    plans: deque[CellPlan] = deque()
    cells = 0
    while sequence.estimate() is None and cells < most_cells:
        while not plans or (len(plans) < jobs and sequence.wants_cell):
            plans.append(sequence.open_cell(space))
        plan = plans.popleft()
        sequence.take_cell(plan, models.read(plan, rng))
        cells += 1
    return Run(*sequence.interval(), sequence.estimate(), cells)


def simulate_samples(
    models: ModelSet, gap: float, epsilon: float, delta: float, seed: int, cells: int, bias: float = 1.0
) -> Run:
    """Some cells, and then small batches from an envelope that lies `gap` bits above the count.

    A `bias` other than 1 makes hits more frequent than the bets are told.
    """
    rng, hits = random.Random(seed), np.random.default_rng(seed)
    sequence, odds = ConfidenceSequence(epsilon, delta, 1, 1 << models.m), Odds(math.log2(models.size) + gap)
    sequence.cap_at(odds.scale)
    sequence.guess_at(math.log2(models.size) + rng.gauss(0, 1))
    for _ in range(cells):
        plan = sequence.open_cell(Space(variance_bound(models.m, models.d), prefer_dense=False))
        sequence.take_cell(plan, models.read(plan, rng))
    while sequence.estimate() is None:
        size = math.ceil(sequence.hits_needed / 4 * 2**gap)
        sequence.open_batch(odds, size)
        sequence.take_batch(int(hits.binomial(size, bias * 2**-gap)))
    return Run(*sequence.interval(), sequence.estimate(), cells)
