"""The goal of a run of samples: a way to draw each component. Routes are priced for the n samples asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.exact import ExactCount
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.sampling.model_list import KeepingEnumerator
from xorc.algorithms.sampling.recipe import Ingredient
from xorc.goals.table import OF_SAMPLES, rows_for
from xorc.portfolio.findings import Counted
from xorc.portfolio.loop import Portfolio
from xorc.portfolio.state import State
from xorc.portfolio.strategy import Strategy
from xorc.records import NamedTuple
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter
from xorc.theory.bets import FAR_BITS
from xorc.theory.bias import least_mean
from xorc.theory.cell_plan import LARGEST_CELL_MODELS

if TYPE_CHECKING:
    from xorc.portfolio.view import EstimationView, View


PICKED_SHARE = 0.8
"""A cell serves as many samples as this share of its likely size, so that it seldom has too few models."""
SLOWING_MODELS = 10_000
"""Each so many blocking clauses add the work of finding a model again."""


class NoModel(Exception):
    pass


class SampleGoal(NamedTuple):
    """Below, a cell of `rows` has 2^−rows of the count. That need not be a whole number, since weights add XORs."""

    n: int
    bias: float
    independent: bool
    needs_models: bool = True
    is_parallel: bool = True

    def is_met(self, view: View) -> bool:
        return False

    def draws_left(self, view: View, proposal: Proposal) -> float:
        return (self.n + 1) * view.estimation.draws_per_hit(proposal)

    def hashing_factor(self, view: View) -> float:
        """A cell that is bet on should bring the lower bound to within a bit of the guess. The picks follow it."""
        estimation = view.estimation
        lower_bits = max(estimation.sequence.lower_bits, estimation.guess_bits - 1)
        return 1 + self.picking_price(estimation, lower_bits) / estimation.cells_price

    def enumeration_price(self, view: View, found: int) -> float:
        """With many samples to draw, or no hash allowed, a long list of models pays."""
        estimation, residual = view.estimation, view.residual
        is_sized = estimation.is_trusted or not self.bias
        if not (view.decomposition.has_support and is_sized):
            return math.inf
        bits = min(estimation.guess_bits, len(residual.formula.counted), FAR_BITS)  # each model weighs at least 1
        left = max(math.exp2(bits) - found, found / 2, 1)
        return left * estimation.costs.model_work * (1 + left / SLOWING_MODELS)

    def picking_price(self, estimation: EstimationView, lower_bits: float) -> float:
        """With no bias to spend, the only cell is the whole formula."""
        rows = self.cheapest_rows(estimation, lower_bits - math.log2(least_mean(self.bias)) - 0.5) if self.bias else 0
        return self.price_of(estimation, rows)

    def cheapest_rows(self, estimation: EstimationView, most_rows: float) -> float:
        """Cells are made larger than the bias needs where that spares enough of them."""
        choices = [most_rows]
        while _models(estimation, choices[-1] - 1) < LARGEST_CELL_MODELS:
            choices.append(choices[-1] - 1)
        return min(choices, key=partial(self.price_of, estimation))

    def price_of(self, estimation: EstimationView, rows: float) -> float:
        each = max(estimation.costs.cell_price(_models(estimation, rows)), estimation.costs.least_hashing)
        return max(math.ceil(self.n / self.picks(estimation, rows)), 1) * each

    def picks(self, estimation: EstimationView, rows: float) -> int:
        """For each cell. The samples are spread evenly over the cells."""
        most = 1 if self.independent else max(round(PICKED_SHARE * _models(estimation, rows)), 1)
        return -(-self.n // -(-self.n // most)) if self.n else 1


def _models(estimation: EstimationView, rows: float) -> float:
    return math.exp2(min(estimation.guess_bits - rows, FAR_BITS))


class Preparation(NamedTuple):
    """What a method finishes with. The ingredients draw the residual formula, or if `is_whole`, all of the formula."""

    ingredients: Sequence[Ingredient]
    is_whole: bool = False
    free: Sequence[int] = ()
    """The variables of the whole formula that simplifying has left unconstrained."""
    counted: Sequence[ExactCount] = ()
    """The components that it has counted exactly."""


def prepare(goal: SampleGoal, start: Decomposition, job: Job, reporter: Reporter) -> Preparation:
    """Run a portfolio until it has a way to draw the variables that the formula mentions. Raises NoModel."""
    strategy = Strategy.of(job.options)._replace(may_hash=goal.bias > 0)
    rows = rows_for(OF_SAMPLES, strategy, job.options.without)
    state = Portfolio(State(goal, strategy, start, job, reporter), rows).run()
    outcome, decomposition = state.outcome, state.decomposition
    if isinstance(outcome, Counted):
        if not decomposition.factor * outcome.total:
            raise NoModel
        listed, outcome = outcome.enumerator, Preparation([])
        if decomposition.components:
            assert isinstance(listed, KeepingEnumerator)
            outcome = Preparation([Ingredient.of("listing", listed.model_list, state.residual)])
    assert isinstance(outcome, Preparation)
    if outcome.is_whole:
        return outcome
    return outcome._replace(
        free=[*decomposition.free, *outcome.free], counted=[*decomposition.counted, *outcome.counted]
    )
