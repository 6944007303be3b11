"""Pick from a complete list of the models."""

import random
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from xorc.drawing.columns import Columns, Row, columns_of, row_of
from xorc.sat import Meter, Model, Solver
from xorc.settle.core import Core
from xorc.settle.listing import Listing


class Shelf(NamedTuple):
    """Each row is a model on the variables, and `ends` has the weight of all rows up to each."""

    variables: Sequence[int]
    rows: list[Row]
    ends: list[int]

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        rows, ends = self.rows, self.ends
        return columns_of([rows[bisect_right(ends, rng.randrange(ends[-1]))] for _ in range(size)], self.variables)


class KeptListing(Listing):
    """A listing that puts every model on a shelf."""

    def __init__(self, core: Core, meter: Meter, solver: Solver | None = None) -> None:
        super().__init__(core.formula, core.weights, meter, solver)
        self.shelf = Shelf(core.formula.counted, [], [])

    def keep(self, model: Model) -> None:
        super().keep(model)
        self.shelf.rows.append(row_of(model))
        self.shelf.ends.append(self.weight)
