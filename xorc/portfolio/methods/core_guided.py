"""Under lopsided weights: prove how light every model is, draw among those so light, and enumerate the heaviest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.core_guided.lower_bounds import CoreGuidedSearch, CostGroup, LiteralCosts, tree_work
from xorc.portfolio.findings import Bounded, Counted, Finding, Guessed, Noted
from xorc.portfolio.method import DUE, Quote
from xorc.portfolio.methods.offering import BULK_DRAWS, Offering
from xorc.records import NamedTuple
from xorc.sat import FIRST_CONFLICTS, Undecided
from xorc.theory.powers import LN2, log_sum

if TYPE_CHECKING:
    from xorc.algorithms.core_guided.proposal import CoreGuidedProposal


class CoreGuidedTuning(NamedTuple):
    most_enumerated: int = 2_048
    """After so many of the heaviest models, enumeration is left to the other methods."""
    dear_variables: int = 1_000
    """Hashing is slow if more variables than this stand for the weights."""
    patience: float = 10
    """Where weights are too lopsided to hash cheaply, finishing is taken to cost so many times the work so far."""


class CoreGuidedBounding(Offering):
    name = "floors"
    tuning: CoreGuidedTuning = CoreGuidedTuning()

    def set_up(self) -> None:
        self._costs = LiteralCosts.of(self.view.residual.weights)
        self._work, self._conflicts = 0.0, FIRST_CONFLICTS
        self._least_cost = 0
        """The sum of the groups' lower bounds when they last gave a proposal."""

    def quote(self) -> Quote | None:
        if not self._costs.by_literal or (self._work and self._is_spent):
            return None
        if not self._is_dear:
            return Quote(step=self._slice + self._survey_work)
        return Quote(self._slice, self.tuning.patience * self._work) if self._work else DUE

    def step(self) -> Iterator[Finding]:
        needs_models = self.view.goal.needs_models
        with self.meter.measuring() as searching:
            search = self._search
            try:
                while searching.work < self._slice and not (search.is_all or self._is_spent):
                    search.advance(self._conflicts)
                    if search.is_tight and not search.listed:
                        break
            except Undecided:
                self._conflicts *= 2
        self._work += searching.work
        if search.is_all:
            yield Counted(search.listed_weight)
            return
        yield Bounded(search.seen)
        if search.seen and self._is_dear:
            yield Guessed(self.name, math.log2(search.seen))  # which spares the first tree-size estimate
            if not needs_models:
                yield Noted("heaviest first")
        with self.meter.measuring() as bounding:
            yield from self._bound(search)
        self._work += bounding.work

    @cached_property
    def _search(self) -> CoreGuidedSearch:
        return CoreGuidedSearch(self.view.residual, self._costs, self.meter)

    @property
    def _is_dear(self) -> bool:
        """Whether hashing would need so many variables for the weights that it is slow, and most for light literals."""
        return self.tuning.dear_variables < self.estimation.costs.weight_variables < 2 * self._light_bits

    @cached_property
    def _light_bits(self) -> float:
        pairs = (self.view.residual.weights[abs(literal)] for literal in self._costs.by_literal)
        return sum(math.log2(max(pair)) - math.log2(min(pair)) for pair in pairs)

    @property
    def _is_spent(self) -> bool:
        """A goal that needs models has use only for the proposal."""
        search = self._search
        return search.is_tight if self.view.goal.needs_models else search.listed > self.tuning.most_enumerated

    @property
    def _survey_work(self) -> float:
        """Roughly, for a proposal that a step may yield."""
        draws = 10 * prices.BIT_WORK * BULK_DRAWS * len(self.view.residual.weights)
        return draws + prices.NUMPY_WORK * (not self._least_cost)

    @property
    def _slice(self) -> float:
        return max(self._work / 2, prices.SLICE_WORK)

    def _proposal(self, groups: list[CostGroup]) -> CoreGuidedProposal:
        from xorc.algorithms.core_guided.proposal import CoreGuidedProposal

        return CoreGuidedProposal(self.view.residual, self._costs, groups, self.meter)

    def _bound(self, search: CoreGuidedSearch) -> Iterator[Finding]:
        """Once a model is enumerated, the lower bounds hold only for the others, so their proposal is not offered."""
        groups = [group for group in search.groups if group.least]
        least_cost = sum(group.least for group in groups)
        if least_cost > self._least_cost and (search.is_tight or tree_work(groups) < self._work / 2):
            proposal, self._least_cost = self._proposal(groups), least_cost
            listed = math.log(search.listed_weight) if search.listed else -math.inf
            yield Bounded(most_bits=log_sum([listed, (proposal.odds.scale + proposal.odds.slack) * LN2]) / LN2)
            if not search.listed:
                size = min(BULK_DRAWS, proposal.chunk)
                survey = partial(proposal.survey, size, self._conflicts, self.job.seed(), self.meter)
                yield from self.surveyed(proposal, survey, True)
