"""Survey the simplest proposal, a random value for each counted variable, with ever more draws while it may win."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.enumeration import QUICK_CONFLICTS
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.residual import Residual
from xorc.portfolio.costs import Offer
from xorc.portfolio.findings import Finding
from xorc.portfolio.method import DUE, Quote
from xorc.portfolio.methods.offering import BULK_DRAWS, Offering
from xorc.records import NamedTuple
from xorc.sat.portfolio import is_large

if TYPE_CHECKING:
    from xorc.algorithms.proposals.checker import Survey
    from xorc.algorithms.proposals.proposal import Proposal


class MonteCarloTuning(NamedTuple):
    first_draws: int = 128
    """The size of the first survey."""
    early_literals: float = 50
    """A formula with more literals than this for each counted variable is surveyed before it is preprocessed."""


class MonteCarloSurveys(Offering):
    name = "coins"

    tuning: MonteCarloTuning = MonteCarloTuning()
    _proposal: NaiveMonteCarlo | None = None
    _size, _conflicts, _work, _is_impatient = 0, 0, 0.0, False

    def quote(self) -> Quote | None:
        view, estimation, is_preprocessed = self.view, self.estimation, self.view.decomposition.is_preprocessed
        if self._proposal is None or self._proposal.residual is not self._residual:
            return DUE if is_preprocessed or self._is_worth_an_early_survey else None
        offer, literals = estimation.offers[self.name], estimation.costs.literals
        at_best = view.goal.draws_left(view, offer.proposal) * prices.BIT_WORK * literals
        may_be_cheaper = self._is_impatient or (self._size < BULK_DRAWS and at_best < view.price)
        step = 4 * self._work if self._is_impatient else prices.SIMPLIFY_WORK / 2 * literals
        may_finish = not offer.is_tried and estimation.is_guessed and not estimation.is_trusted
        finish = view.sampling_price(offer) if may_finish else math.inf
        return Quote(step if may_be_cheaper and is_preprocessed else math.inf, finish)

    def step(self) -> Iterator[Finding]:
        tuning = self.tuning
        with self.meter.measuring() as step:
            if self._proposal is None or self._proposal.residual is not self._residual:
                self._proposal, self._size = NaiveMonteCarlo(self._residual), tuning.first_draws
                self._conflicts = QUICK_CONFLICTS + round(2 * self.estimation.costs.model_conflicts)
            elif self._is_impatient:
                self._conflicts *= 4
            else:
                self._size = min(self._size * BULK_DRAWS // tuning.first_draws, self._proposal.chunk)
            survey = partial(self._proposal.survey, self._size, self._conflicts, self.job.seed(), self.meter)
            yield from self.surveyed(self._proposal, survey)
        self._work = step.work

    def offer_of(self, proposal: Proposal, survey: Survey) -> Offer:
        self._is_impatient = survey.is_impatient
        work = survey.work * (prices.IMPATIENCE if survey.is_impatient else 1)
        return Offer(proposal, work, survey.setup, is_tried=survey.chance > 0 or self._size == proposal.chunk)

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
