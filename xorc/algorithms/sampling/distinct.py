"""Sampling without replacement. To drop the repeats gives the right law, but would stall on the last few models.

Those are listed, and ordered by Gumbel's trick, as Efraimidis and Spirakis do: that too is as if repeats were redrawn.
"""

import math
import random
from operator import getitem

from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Row
from xorc.algorithms.sampling.model_list import KeepingEnumerator
from xorc.arithmetic.weights import whole_weights
from xorc.formula import Clauses, Formula
from xorc.records import replace
from xorc.sat import Meter

PATIENCE = 32
"""Drawing has stalled once it has made so many draws for each different model."""


class DistinctRows:
    """`rest` has at least the models that have not been seen. `lacking` more are wanted."""

    def __init__(self, formula: Formula, lacking: float) -> None:
        self.rest, self.lacking = formula, lacking
        self._seen: dict[Row, None] = {}
        """Since `rest` last changed, and in order."""
        self._draws = 0

    @property
    def is_stalled(self) -> bool:
        return self._draws > PATIENCE * len(self._seen)

    def new_among(self, rows: list[Row]) -> list[Row]:
        new = self._wanted([row for row in dict.fromkeys(rows) if row not in self._seen])
        self._seen |= dict.fromkeys(new)
        self._draws += len(rows)
        return new

    def all_others(self, rng: random.Random, meter: Meter) -> list[Row] | None:
        """Take the models seen out of `rest`. Returns those left, unless they are far more."""
        opposites = [(each, -each) for each in self.rest.counted]
        blocking = Clauses.of(list(map(getitem, opposites, row)) for row in self._seen)
        self.rest = replace(self.rest, clauses=self.rest.clauses + blocking)
        most, self._seen, self._draws = PATIENCE + len(self._seen), {}, 0
        plain, weights, _ = whole_weights(self.rest)
        if not (enumerator := KeepingEnumerator(Residual(plain, weights), meter).extend(most)).is_all:
            return None
        models = enumerator.model_list
        keys = [math.log(rng.expovariate(1)) - math.log(weight) for weight in models.weights]
        return self._wanted([row for _, row in sorted(zip(keys, models.rows))])

    def _wanted(self, rows: list[Row]) -> list[Row]:
        rows = rows[: int(min(len(rows), self.lacking))]
        self.lacking -= len(rows)
        return rows
