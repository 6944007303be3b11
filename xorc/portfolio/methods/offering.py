"""What the methods share that build a proposal."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from xorc.portfolio.costs import Offer
from xorc.portfolio.findings import Estimated, Finding, Guessed, Offered
from xorc.portfolio.method import Method

if TYPE_CHECKING:
    from xorc.algorithms.proposals.checker import Survey
    from xorc.algorithms.proposals.proposal import Proposal

BULK_DRAWS = 4_096
"""A survey of this size shows what draws cost in bulk, where unit propagation checks them together."""


class Offering(Method):
    """`name` is the one under which its proposals are offered, and which `Law.methods` shows."""

    name: str
    _trust = 1.0

    def surveyed(self, proposal: Proposal, take_survey: Callable[[], Survey]) -> Iterator[Finding]:
        """Bet on a small sample that prices the proposal, and offer it if `offer_of` does."""
        ticket, odds = self.view.bets.open_estimate(), proposal.odds
        survey = take_survey()
        bits = odds.scale - 2 * odds.slack + math.log2(survey.chance) if survey.chance else -math.inf
        yield Estimated(ticket, bits)
        if offer := self.offer_of(proposal, survey):
            yield Offered(self.name, offer)
            if survey.chance:  # each survey is larger than the last, or from a tighter proposal
                yield Guessed(self.name, bits, self._trust)
            self._trust *= 4

    def offer_of(self, proposal: Proposal, survey: Survey) -> Offer | None:
        return Offer(proposal, survey.work, survey.setup)
