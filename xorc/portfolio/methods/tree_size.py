"""Guess the count, and bound it from below, by ever wider stochastic enumeration."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xorc import prices
from xorc.algorithms.enumeration import HARD_CONFLICTS
from xorc.algorithms.tree_size import stochastic_enumeration
from xorc.portfolio.findings import Estimated, Finding, Guessed
from xorc.portfolio.method import DUE, Method, Quote
from xorc.theory.pooling import EstimatorRun


class TreeSizeEstimates(Method):
    """The first run has one path, and is due, since the other methods need a guess to quote by."""

    _runs, _work = 0, 0.0

    def quote(self) -> Quote | None:
        estimation = self.estimation
        if not (estimation.has_model and estimation.is_rough):
            return None
        step = max(self._work, prices.START_WORK, self._width * estimation.costs.path_work)
        return Quote(step) if estimation.is_guessed else DUE

    @property
    def _width(self) -> int:
        return 4 << self._runs // 2 if self.estimation.is_guessed else 1

    def step(self) -> Iterator[Finding]:
        estimation, width = self.estimation, self._width
        if width == 1 and estimation.costs.model_conflicts > HARD_CONFLICTS / 4:
            yield Guessed("nothing", -math.inf)  # models are so hard to find that a path would get nowhere
            yield estimation.costs._replace(path_work=estimation.costs.model_work)
            return
        with self.meter.measuring() as step:
            hashed, ticket = estimation.hashed, self.view.bets.open_estimate()
            guess_bits = estimation.guess_bits + hashed.surplus_bits if width > 1 else 0.0
            bits = stochastic_enumeration(hashed, width, self.job.rng, self.meter, guess_bits) - hashed.surplus_bits
        self._runs, self._work = self._runs + (width > 1), step.work
        yield Estimated(ticket, bits)
        yield EstimatorRun("tree size", bits, width)
        yield Guessed("tree size" if bits > -math.inf else "nothing", bits, width)
        if width == 1:
            yield estimation.costs._replace(path_work=step.work)
