"""Sample from the tables of an exact bucket elimination, last variable first (Dechter, Kask, Bin and Emek)."""

import random
from itertools import chain
from operator import mul

from xorc.algorithms.buckets.exact import allowed_by, spread, summed
from xorc.algorithms.buckets.messages import Table
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket, eliminate
from xorc.algorithms.sampling.columns import Columns
from xorc.algorithms.sampling.free import turning_true
from xorc.arithmetic import KEPT_BITS
from xorc.arithmetic.weights import Weights
from xorc.sat import Meter


class EliminationSampler:
    """Given the variables drawn so far, a table has the weight of all models with each value of the next one."""

    def __init__(self, plan: EliminationPlan, weights: Weights) -> None:
        self._tables: list[tuple[list[int], Table]] = []
        self._weights = weights
        eliminate(chain.from_iterable(plan.buckets), self._message)

    def _message(self, bucket: MiniBucket, heard: list[tuple[MiniBucket, Table]]) -> Table:
        table = allowed_by(bucket)
        for child, message in heard:
            table = _shortened(list(map(mul, table, spread(message, child, bucket))))
        if not bucket.is_hidden:
            self._tables.append((bucket.axes, table))
        return summed(table, bucket, self._weights)

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        columns: Columns = {}
        for (variable, *earlier), table in reversed(self._tables):
            low, high = self._weights.get(variable, (1, 1))
            half, column = len(table) // 2, 0
            for place, samples in _by_place((1 << size) - 1, [columns[each] for each in earlier]):
                column |= turning_true(samples, low * table[place], high * table[half + place], rng)
            columns[variable] = column
        return columns


def _shortened(table: Table) -> Table:
    """Only the ratios within a table matter. In full, the tables of a long chain would take quadratic memory."""
    excess = min(filter(None, table), default=0).bit_length() - KEPT_BITS
    return [entry >> excess for entry in table] if excess > KEPT_BITS else table


def _by_place(everyone: int, columns: list[int]) -> list[tuple[int, int]]:
    """The samples that agree on the columns, with the number that their values spell."""
    groups = [(0, everyone)]
    for column in columns:
        parted = []
        for place, samples in groups:
            if true := samples & column:
                parted.append((2 * place + 1, true))
            if true != samples:
                parted.append((2 * place, samples ^ true))
        groups = parted
    return groups
