"""Guess the count, and bound it from below, by ever wider stochastic enumeration."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.tree_size import stochastic_enumeration
from xorc.portfolio.findings import (
    Estimated,
    Finding,
    Guessed,
)
from xorc.portfolio.method import Method, Quote, Tools

if TYPE_CHECKING:
    from xorc.portfolio.view import View


class TreeSizeEstimates(Method):
    def __init__(self, view: View, tools: Tools) -> None:
        super().__init__(view, tools)
        self._runs, self._work = 0, 0.0

    def quote(self) -> Quote | None:
        if not (self.estimation.is_guessed and self.estimation.is_rough):
            return None
        return Quote(step=max(self._work, prices.START_WORK, self._width * self.estimation.costs.path_price))

    @property
    def _width(self) -> int:
        return 4 << self._runs // 2

    def step(self) -> Iterator[Finding]:
        with self.meter.measuring() as step:
            hashed, width, ticket = self.estimation.hashed, self._width, self.bets.open_estimate()
            guess_bits = self.estimation.guess_bits + hashed.surplus_bits
            bits = stochastic_enumeration(hashed, width, self.job.rng, self.meter, guess_bits) - hashed.surplus_bits
        self._runs, self._work = self._runs + 1, step.work
        yield Estimated(ticket, bits)
        if bits > -math.inf:
            yield Guessed("tree size", bits, width)
