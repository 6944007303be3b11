"""What the methods share that build a proposal."""

import math
from collections.abc import Callable, Iterator

from xorc.algorithms.proposals.checker import Survey
from xorc.algorithms.proposals.proposal import Proposal
from xorc.portfolio.costs import Offer
from xorc.portfolio.findings import Estimated, Finding, Guessed, Offered
from xorc.portfolio.method import Method

BULK_DRAWS = 4_096
"""A survey of this size shows what draws cost in bulk, where unit propagation checks them together."""


class Offering(Method):
    """`name` is the one under which its proposals are offered, and which `Law.methods` shows."""

    name: str
    _trust = 1.0

    def surveyed(self, proposal: Proposal, take_survey: Callable[[], Survey], is_tried: bool) -> Iterator[Finding]:
        """Bet on a small sample that prices the proposal, and offer it. `is_tried` holds even if that has no hit."""
        ticket, odds = self.view.bets.open_estimate(), proposal.odds
        chance, work, setup = take_survey()
        bits = odds.scale - 2 * odds.slack + math.log2(chance) if chance else -math.inf
        yield Estimated(ticket, bits)
        yield Offered(self.name, Offer(proposal, work, setup, is_tried or chance > 0))
        if chance:  # each survey is larger than the last, or from a tighter proposal
            yield Guessed(self.name, bits, self._trust)
        self._trust *= 4
