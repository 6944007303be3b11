"""A first guess by Knuth's estimator, if no other method has given one. The others need a guess to quote by."""

import math
from collections.abc import Iterator

from xorc.portfolio.findings import Estimated, Finding, Guessed
from xorc.portfolio.method import DUE, Method, Quote
from xorc.sat import HARD_CONFLICTS


class TreeSizeEstimate(Method):
    def quote(self) -> Quote | None:
        return DUE if self.estimation.has_model and not self.estimation.is_guessed else None

    def step(self) -> Iterator[Finding]:
        from xorc.algorithms.tree_size import knuth_bits

        bits = -math.inf
        if self.estimation.costs.model_conflicts <= HARD_CONFLICTS / 4:  # or else a path would get nowhere
            ticket = self.view.bets.open_estimate()
            yield Estimated(ticket, bits := knuth_bits(self.estimation.hashed, self.job.rng, self.meter))
        yield Guessed("tree size", bits)
