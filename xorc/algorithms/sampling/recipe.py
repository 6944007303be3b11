"""How each component of a formula is drawn, and a batch of samples as a trial that can run anywhere."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.dpll import Dpll
from xorc.algorithms.exact import ExactCount
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Columns, Row, Sampler, rows_of
from xorc.algorithms.sampling.completion import Completion
from xorc.algorithms.sampling.model_list import KeepingEnumerator
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.sat import Meter

if TYPE_CHECKING:
    from xorc.algorithms.sampling.hashed import CellSampler


class Ingredient(NamedTuple):
    """A way to draw one component, and its `work` for each sample, and its `setup` for each batch.

    `origins` maps its variables to the whole formula's. An exact sampler runs inside each batch.
    A hashed one lists its cells as trials of their own.
    """

    method: str
    sampler: Sampler | CellSampler
    origins: Mapping[int, int]
    work: float = 0.0
    setup: float = 0.0
    bias: float = 0.0
    """A bound on the share of the weight that an exact sampler never reaches."""
    rounding: float = 0.0
    """A bound on what its floats may change, in total variation."""

    @classmethod
    def of(
        cls, method: str, sampler: Sampler | CellSampler, residual: Residual, work: float = 0.0, setup: float = 0.0
    ) -> Ingredient:
        """A formula with no origins is the whole formula."""
        origins = {each: residual.origins[each - 1] if residual.origins else each for each in declared_of(residual)}
        return cls(method, sampler, origins, work, setup)


def ingredient_for(count: ExactCount, meter: Meter) -> Ingredient:
    """For a component that has been counted exactly."""
    residual, _, trace = count
    work = prices.PYTHON_WORK * residual.formula.variables
    if trace is None:
        return Ingredient.of("listing", KeepingEnumerator(residual, meter).extend(sys.maxsize).model_list, residual)
    if isinstance(trace, Dpll):
        from xorc.algorithms.sampling.dpll import DpllSampler

        return Ingredient.of("search", DpllSampler(trace), residual, work)
    from xorc.algorithms.sampling.elimination import EliminationSampler

    return Ingredient.of("elimination", EliminationSampler(trace, residual.weights), residual, work)


def declared_of(residual: Residual) -> list[int]:
    """Its counted variables, and those that they determine, but for any that simplifying has made up."""
    made_up = {at for at, origin in enumerate(residual.origins, 1) if not origin}
    if not made_up.isdisjoint(residual.formula.counted):
        raise RuntimeError("a counted variable stands for none of the formula's")
    return sorted({*residual.formula.counted, *residual.determined} - made_up)


def renamed(columns: Columns, origins: Mapping[int, int]) -> Columns:
    return {origins[variable]: column for variable, column in columns.items() if variable in origins}


class Recipe:
    """The samplers are independent. With the columns given to a batch, they determine all counted variables."""

    def __init__(self, formula: Formula, samplers: Sequence[tuple[Sampler, Mapping[int, int]]]) -> None:
        self._samplers, self._counted, self._completion = samplers, formula.counted, Completion(formula)

    def columns(self, size: int, given: Columns, seed: int, meter: Meter) -> Iterator[int]:
        """Of the counted variables. `given` has the draws of the hashed components."""
        given, rng = given.copy(), random.Random(seed)
        for sampler, origins in self._samplers:
            given |= renamed(sampler.draw(size, rng, meter), origins)
        return map(self._completion.models(given, size).__getitem__, self._counted)


class SampleBatch(NamedTuple):
    size: int
    given: Columns
    seed: int

    def run(self, recipe: Recipe, meter: Meter) -> list[Row]:
        return rows_of(recipe.columns(*self, meter), self.size)


class TallyBatch(NamedTuple):
    """It finds the size, and in how many samples each counted variable is true."""

    size: int
    given: Columns
    seed: int

    def run(self, recipe: Recipe, meter: Meter) -> tuple[int, list[int]]:
        return self.size, [column.bit_count() for column in recipe.columns(*self, meter)]
