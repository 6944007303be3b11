"""Build envelopes from the few clauses that matter, a round at a time. They suit large, loose formulas."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.engines.relax.dive import dive_bits

if TYPE_CHECKING:
    from xorc.engines.relax.relaxation import Relaxation, Round

LOOSE_BITS = 100
"""Relaxations are tried only if the count seems to have at least so many bits. Below that, hashes are short."""

_NAME = "relax"


class Relaxations(Method):
    """Each round lowers the upper bound. One whose samples hold a model is offered for sampling."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._bits: float | None = None
        self._last: Round | None = None
        self._work = 0.0

    def quote(self) -> Quote | None:
        count, formula = self.count, self.count.core.formula
        if not count.is_tidy or len(formula.counted) < LOOSE_BITS or not count.estimation.has_model:
            return None
        if self._bits is None:
            return DUE
        if self._bits < LOOSE_BITS:
            return None
        if self._last is None:
            work = prices.ROUND_VARIABLE_WORK * formula.variables + prices.ROUND_CLAUSE_WORK * count.core.size
            return Quote(prices.NUMPY_WORK + 2 * work, prices.NUMPY_WORK + 3 * work)
        return Quote(self._work, self._work * self._relaxation.rounds_left)

    def step(self) -> None:
        if self._bits is None:
            self._dive()
            return
        estimation, relaxation = self.count.estimation, self._relaxation
        if self._last is None:
            self.meter.spend(prices.NUMPY_WORK)
            self._last = relaxation.round(self.job.seed())
        before = self.meter.work
        relaxation.tighten(self._last)
        last = self._last = relaxation.round(self.job.seed())
        estimation.tally.cap_at(last.envelope.cap_bits)
        self._work = self.meter.work - before
        estimation.invested += self._work
        if last.breaks.hits:
            estimation.offer(_NAME, last.descent, last.descent.survey(self.job.seed(), self.meter))
            estimation.add_guess("rounds", last.envelope.bits - last.breaks.gap, last.breaks.hits**2)

    def _dive(self) -> None:
        """A hash has an XOR for each bit of the count, and its cell takes at least a few conflicts for each XOR."""
        formula = self.count.core.formula
        self._bits = rows = max(dive_bits(formula, self.meter), 0)
        literals = rows * len(formula.counted) * prices.LEAST_DENSITY
        self.count.estimation.least_hashing = prices.CONFLICTS_PER_XOR * rows * prices.GAUSS_WORK * literals**1.5

    @cached_property
    def _relaxation(self) -> Relaxation:
        from xorc.engines.relax.relaxation import Relaxation

        return Relaxation(self.count.core, self.meter)
