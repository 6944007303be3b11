"""Guess the count, and bound it from below, by ever more of Knuth's estimates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.enumeration import HARD_CONFLICTS
from xorc.algorithms.knuth import knuth_estimate
from xorc.portfolio.costs import ObservedCost
from xorc.portfolio.findings import (
    Estimated,
    Finding,
    Guessed,
)
from xorc.portfolio.method import DUE, Method, Quote, Tools
from xorc.theory.guess import mean_bits

if TYPE_CHECKING:
    from xorc.portfolio.view import View


class KnuthEstimates(Method):
    """A step bets on the mean of half as many estimates as all steps before it."""

    def __init__(self, view: View, tools: Tools) -> None:
        super().__init__(view, tools)
        self._done = 0

    def quote(self) -> Quote | None:
        estimation = self.estimation
        if not (estimation.has_model and estimation.is_rough):
            return None
        step = max((self._next + 1) * estimation.costs.path_price, prices.START_WORK)
        return Quote(step) if estimation.is_guessed else DUE

    def step(self) -> Iterator[Finding]:
        estimation, paths = self.estimation, self._next
        if not estimation.is_guessed and estimation.costs.model_conflicts > HARD_CONFLICTS / 4:
            yield Guessed("nothing", -math.inf)  # models are so hard to find that a path would get nowhere
            yield ObservedCost(path_work=estimation.costs.model_work)
            return
        with self.meter.measuring() as step:
            hashed, ticket = estimation.hashed, self.bets.open_estimate()
            guess_bits = estimation.guess_bits + hashed.surplus_bits if self._done else 0.0
            estimates = [(knuth_estimate(hashed, self.job.rng, self.meter, guess_bits), 1.0) for _ in range(paths)]
        yield Estimated(ticket, bits := mean_bits(estimates) - hashed.surplus_bits)
        yield Guessed("knuth" if bits > -math.inf else "nothing", bits, paths)
        yield ObservedCost(path_work=step.work / paths)
        self._done += paths

    @property
    def _next(self) -> int:
        return max(self._done // 2, 1)
