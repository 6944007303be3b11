"""Choose the cheapest proposal on offer, once a few hits have confirmed its price. Those hits are not used."""

import math
from collections import Counter
from collections.abc import Iterator

from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.sampling.recipe import Ingredient
from xorc.algorithms.sampling.rejection import rejection_sampler
from xorc.goals.samples.finisher import Finisher
from xorc.goals.samples.goal import Preparation
from xorc.portfolio.findings import Finding, Finished, Offered
from xorc.portfolio.method import Quote
from xorc.portfolio.methods.rejection import RejectionSampling
from xorc.theory.bets import FAR_BITS
from xorc.theory.cell_plan import TRUSTED_MODELS

MOST_ROUNDING = 1e-5
"""The stated law needs this: a proposal is passed over if its rounding may exceed this in total variation."""


class Accepting(Finisher, RejectionSampling):
    def set_up(self) -> None:
        self._hits: Counter[Proposal] = Counter()

    def quote(self) -> Quote | None:
        return (quote := super().quote()) and self.patient_quote(quote.finish)

    def step(self) -> Iterator[Finding]:
        cheapest, residual, lower_bits = self.cheapest, self.view.residual, self.estimation.sequence.lower_bits
        assert cheapest is not None
        offer, proposal = cheapest.offer, cheapest.offer.proposal
        if self._hits[proposal] < min(TRUSTED_MODELS, self.goal.n) or not self._is_close(proposal, lower_bits):
            yield from self._try(cheapest)
            return
        draws, left_out = self.estimation.draws_per_hit(proposal), proposal.left_out_bits - lower_bits
        sampler = rejection_sampler(proposal, residual, 1 / draws)
        ingredient = Ingredient.of(cheapest.name, sampler, residual, draws * offer.work, offer.setup)
        bias = math.exp2(max(left_out, -FAR_BITS)) if left_out > -math.inf else 0.0
        yield Finished(Preparation([ingredient._replace(bias=bias, rounding=_rounding(proposal, lower_bits))]))

    def accepts(self, proposal: Proposal) -> bool:
        """If it is likely to prove close to the true law, by a lower bound that is a few bits below the guess."""
        return self._is_close(proposal, self.estimation.guess_bits - 3)

    def _is_close(self, proposal: Proposal, bits: float) -> bool:
        """For a count of at least 2^bits."""
        left_out = math.exp2(min(proposal.left_out_bits - bits, 0))
        return _rounding(proposal, bits) < MOST_ROUNDING and left_out <= (self.goal.bias or MOST_ROUNDING)

    def _try(self, offered: Offered) -> Iterator[Finding]:
        """Bet on a batch, as a count does, and measure its work."""
        offer, proposal = offered.offer, offered.offer.proposal
        if proposal not in self._hits and not isinstance(proposal, NaiveMonteCarlo):
            with self.meter.measuring() as one:  # a survey of tables prices a full chunk, and hides the setup
                proposal.hits(1, self.job.seed(), self.meter)
            offer = offer._replace(setup=max(offer.setup, one.work - offer.work))
        draws = 2 * TRUSTED_MODELS * self.estimation.draws_per_hit(proposal)
        yield (offered := offered._replace(offer=offer))
        self._hits[proposal] += yield from self.draw(offered, draws)


def _rounding(proposal: Proposal, bits: float) -> float:
    """In total variation, for a count of at least 2^bits. That of each draw weighs more, the rarer the hits are."""
    return 2 * proposal.odds.slack + proposal.odds.blur * math.exp2(min(proposal.odds.scale - bits, FAR_BITS))
