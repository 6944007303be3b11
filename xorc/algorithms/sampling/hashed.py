"""Almost uniform sampling from the cells of a hash, as in UniGen (Chakraborty, Meel and Vardi).

Ours lists each cell whole and rejects none for its size. docs/sampling.md proves how near the law is to the true one.
"""

import math
import random
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from itertools import accumulate

from xorc.algorithms.hashing.cells import CellPiece, CellTrial
from xorc.algorithms.hashing.queue import Cell, CellQueue
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.sampling.columns import Row, row_of
from xorc.records import NamedTuple
from xorc.runtime.trials import Runner
from xorc.sat import HARD_CONFLICTS
from xorc.theory.hashing import Shape


class CellSampler(NamedTuple):
    """Each cell serves `picks` samples, on the formula's `reported` variables."""

    hashed: UnweightedFormula
    shape: Shape
    picks: int
    budget: int = HARD_CONFLICTS

    def rows(self, n: float, runner: Runner[CellPiece], seed: int) -> Iterator[Row]:
        """At least n. Cells are used in the order issued, and only an empty one is passed over."""
        queue, under_way = CellQueue(runner, self.budget), deque[_WholeCell]()
        hashes, rng = random.Random(seed), random.Random(seed + 1)
        while n > 0:
            while not under_way or (len(under_way) * self.picks < n and queue.has_room):
                under_way.append(_WholeCell(CellTrial(self.shape, math.inf, hashes.getrandbits(128))))
                queue.add(under_way[-1])
            if queue.advance() and (models := under_way.popleft().models):
                yield from picks_from(sorted(models), self.picks, rng)
                n -= self.picks


class _WholeCell(Cell):
    """It has no cap: to give up on large or slow cells would make their models too rare."""

    def __init__(self, trial: CellTrial) -> None:
        super().__init__(trial)
        self.models: list[tuple[Row, float]] = []

    def take(self, trial: CellTrial, piece: CellPiece) -> None:
        super().take(trial, piece)
        self.models += ((row_of(model), share) for model, share in piece.reports)


def picks_from(cell: list[tuple[Row, float]], picks: int, rng: random.Random) -> list[Row]:
    """Each pick is a model in proportion to its share. They are taken at even steps, so that few are the same."""
    rows, shares = zip(*rng.sample(cell, len(cell)))
    ends = list(accumulate(shares))
    offset, step = rng.random(), ends[-1] / picks
    chosen = [rows[bisect_right(ends, (at + offset) * step, hi=len(rows) - 1)] for at in range(picks)]
    return rng.sample(chosen, picks)
