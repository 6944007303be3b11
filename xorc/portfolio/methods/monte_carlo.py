"""Survey the simplest proposal, a random value for each counted variable, with ever more draws while it may win."""

import math
from collections.abc import Iterator
from functools import partial

from xorc import prices
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.residual import Residual
from xorc.portfolio.findings import Finding
from xorc.portfolio.method import DUE, Quote
from xorc.portfolio.methods.offering import BULK_DRAWS, Offering
from xorc.records import NamedTuple
from xorc.sat import QUICK_CONFLICTS
from xorc.sat.portfolio import is_large


class MonteCarloTuning(NamedTuple):
    first_draws: int = 128
    """The size of the first survey."""
    early_literals: float = 50
    """A formula with more literals than this for each counted variable is surveyed before it is preprocessed."""


class MonteCarloSurveys(Offering):
    name = "coins"

    tuning: MonteCarloTuning = MonteCarloTuning()
    _proposal: NaiveMonteCarlo | None = None
    _size = 0

    def quote(self) -> Quote | None:
        view, estimation, is_preprocessed = self.view, self.estimation, self.view.decomposition.is_preprocessed
        if self._proposal is None or self._proposal.residual is not self._residual:
            return DUE if is_preprocessed or self._is_worth_an_early_survey else None
        offer, literals = estimation.offers[self.name], estimation.costs.literals
        at_best = view.goal.draws_left(view, offer.proposal) * prices.BIT_WORK * literals
        may_be_cheaper = is_preprocessed and self._size < BULK_DRAWS and at_best < view.price
        may_finish = not offer.is_tried and estimation.is_guessed and not estimation.is_trusted
        finish = view.sampling_price(offer) if may_finish else math.inf
        return Quote(prices.SIMPLIFY_WORK / 2 * literals if may_be_cheaper else math.inf, finish)

    def step(self) -> Iterator[Finding]:
        if self._proposal is None or self._proposal.residual is not self._residual:
            self._proposal, self._size = NaiveMonteCarlo(self._residual), self.tuning.first_draws
        else:
            self._size = min(self._size * BULK_DRAWS // self.tuning.first_draws, self._proposal.chunk)
        conflicts = QUICK_CONFLICTS + round(2 * self.estimation.costs.model_conflicts)
        survey = partial(self._proposal.survey, self._size, conflicts, self.job.seed(), self.meter)
        yield from self.surveyed(self._proposal, survey, self._size == self._proposal.chunk)

    @property
    def _is_worth_an_early_survey(self) -> bool:
        """Preprocessing may give an exact count, and the default engine waits for that unless the formula is large."""
        formula = self.view.residual.formula
        is_deep = len(formula.clauses.flat) > self.tuning.early_literals * len(formula.counted)
        return is_deep and (not self.view.strategy.prefers_exact or is_large(formula))

    @property
    def _residual(self) -> Residual:
        """The log encoding waits for the support, which may make it needless."""
        return self.estimation.log_encoded if self.view.decomposition.has_support else self.view.residual
