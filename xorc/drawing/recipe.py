"""How each part of a formula is drawn, and a batch of samples as a trial that can run anywhere."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from xorc.drawing.columns import Columns, Drawer, Row, rows_of
from xorc.drawing.completion import Completion
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.settle.core import Core

if TYPE_CHECKING:
    from xorc.drawing.hashed import HashedDraw


class Piece(NamedTuple):
    """A way to draw one part, and its `work` for each sample, and its `setup` for each batch.

    `origins` maps its variables to the whole formula's. An exact drawer runs inside each batch.
    A hashed one lists its cells as trials of their own.
    """

    method: str
    drawer: Drawer | HashedDraw
    origins: Mapping[int, int]
    work: float = 0.0
    setup: float = 0.0
    bias: float = 0.0
    """A bound on the share of the weight that an exact drawer never reaches."""

    @classmethod
    def of(cls, method: str, drawer: Drawer | HashedDraw, core: Core, work: float = 0.0, setup: float = 0.0) -> Piece:
        """A core with no origins is the whole formula."""
        origins = {each: core.origins[each - 1] if core.origins else each for each in declared_of(core)}
        return cls(method, drawer, origins, work, setup)


def declared_of(core: Core) -> list[int]:
    """Its counted variables, and those that they determine, but for any that simplifying has made up."""
    made_up = {at for at, origin in enumerate(core.origins, 1) if not origin}
    if not made_up.isdisjoint(core.formula.counted):
        raise RuntimeError("a counted variable stands for none of the formula's")
    return sorted({*core.formula.counted, *core.determined} - made_up)


def renamed(columns: Columns, origins: Mapping[int, int]) -> Columns:
    return {origins[variable]: column for variable, column in columns.items() if variable in origins}


class Recipe:
    """The drawers are independent. With the columns given to a batch, they determine all counted variables."""

    def __init__(self, formula: Formula, drawers: Sequence[tuple[Drawer, Mapping[int, int]]]) -> None:
        self._drawers, self._counted, self._completion = drawers, formula.counted, Completion(formula)

    def rows(self, size: int, given: Columns, rng: random.Random, meter: Meter) -> list[Row]:
        given = given.copy()
        for drawer, origins in self._drawers:
            given |= renamed(drawer.draw(size, rng, meter), origins)
        return rows_of(map(self._completion.models(given, size).__getitem__, self._counted), size)


class Batch(NamedTuple):
    """`given` has the draws of the hashed parts."""

    size: int
    seed: int
    given: Columns

    def run(self, recipe: Recipe, meter: Meter) -> list[Row]:
        return recipe.rows(self.size, self.given, random.Random(self.seed), meter)
