"""Pick from a complete list of the models."""

import random
from bisect import bisect_right
from collections.abc import Sequence
from operator import sub

from xorc.algorithms.enumeration import Enumerator
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Columns, Row, columns_of, row_of
from xorc.records import NamedTuple
from xorc.sat import Meter, Model, Solver


class ModelList(NamedTuple):
    """Each row is a model on the variables, and `ends` has the weight of all rows up to each."""

    variables: Sequence[int]
    rows: list[Row]
    ends: list[int]

    @property
    def weights(self) -> list[int]:
        """Of each row by itself."""
        return list(map(sub, self.ends, [0, *self.ends]))

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        rows, ends = self.rows, self.ends
        return columns_of([rows[bisect_right(ends, rng.randrange(ends[-1]))] for _ in range(size)], self.variables)


class KeepingEnumerator(Enumerator):
    """An enumerator that keeps every model, in a list to pick from."""

    def __init__(self, residual: Residual, meter: Meter, solver: Solver | None = None) -> None:
        super().__init__(residual.formula, residual.weights, meter, solver)
        self.model_list = ModelList(residual.formula.counted, [], [])

    def keep(self, model: Model) -> None:
        super().keep(model)
        self.model_list.rows.append(row_of(model))
        self.model_list.ends.append(self.weight)
