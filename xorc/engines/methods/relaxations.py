"""Build envelopes from the few clauses that matter, a round at a time. They suit large, loose formulas."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.engines.relax.dive import dive_bits
from xorc.theory.powers import floor_of_power

if TYPE_CHECKING:
    from xorc.engines.relax.relaxation import Relaxation, Round

LOOSE_BITS = 100
"""Relaxations are tried only if the count seems to have at least so many bits. Below that, hashes are short."""

_NAME = "relax"
_RECENT = 4


class Relaxations(Method):
    """Each round lowers the upper bound. One whose samples hold a model is offered for sampling."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._dive_bits: float | None = None
        self._last: Round | None = None
        self._bounds: list[float] = []
        self._gaps: list[float] = []
        self._work = 0.0

    def quote(self) -> Quote | None:
        count, formula = self.count, self.count.core.formula
        if len(formula.counted) < LOOSE_BITS or not count.estimation.has_model:
            return None
        if self._dive_bits is None:
            return DUE
        if self._dive_bits < LOOSE_BITS:
            return None
        if self._last is None:
            work = prices.ROUND_VARIABLE_WORK * formula.variables + prices.ROUND_CLAUSE_WORK * count.core.size
            step, rounds = prices.NUMPY_WORK + 2 * work, 2.0
        elif self._last.breaks.harms:
            step, rounds = self._work, self._rounds_left
        else:
            return None
        # Where hashes may be cheaper, rounds have only their share. Elsewhere a low quote keeps the helpers' small.
        is_leading = step * rounds < count.estimation.least_hashing
        return Quote(step, step * (1 + rounds / 3 if is_leading else 30 * rounds))

    def step(self) -> None:
        if self._dive_bits is None:
            self._dive()
            return
        estimation, start = self.count.estimation, self.meter.work
        if self._last is None:
            self.meter.spend(prices.NUMPY_WORK)
            self._last = self._round()
        before = self.meter.work
        self._relaxation.tighten(self._last)
        self._last = None  # so that its tables are freed before the next ones are made
        self._last = self._round()
        self._work = self.meter.work - before
        self._learn_from(self._last)
        estimation.invested += self.meter.work - start

    def _dive(self) -> None:
        """A hash has an XOR for each bit of the count, and its cells take at least a few conflicts for each XOR."""
        formula = self.count.core.formula
        self._dive_bits = rows = max(dive_bits(formula, self.meter), 0)
        literals = rows * len(formula.counted) * prices.LEAST_DENSITY
        self.count.estimation.least_hashing = prices.CONFLICTS_PER_XOR * rows * prices.GAUSS_WORK * literals**1.5
        if rows > 10 * LOOSE_BITS:  # a cautious guess spares the first climb, which costs as much as two rounds
            self.count.estimation.add_guess("dive", rows / 2)

    def _round(self) -> Round:
        last = self._relaxation.round(self.job.seed())
        self.count.estimation.tally.cap_at(last.envelope.cap_bits)
        self._bounds.append(last.envelope.bits)
        self._gaps.append(last.breaks.gap)
        return last

    def _learn_from(self, last: Round) -> None:
        """With hidden variables, a sample that breaks clauses may yet extend to a model, which only a survey shows."""
        estimation, hits = self.count.estimation, last.breaks.hits
        is_bound_due = not hits and len(self._bounds) % 3 == 2
        if is_bound_due and (bits := self._relaxation.lower_bits(last)) > -math.inf:
            estimation.see(floor_of_power(bits))
        if hits or (is_bound_due and last.plan.hidden):
            survey = last.descent.survey(self.job.seed(), self.meter)
            if hits or survey.chance:
                estimation.offer(_NAME, last.descent, survey)
            else:
                estimation.add_estimate(_NAME, -math.inf)
        if hits:
            estimation.add_guess("hits", last.envelope.bits - last.breaks.gap, hits**2)
        elif (bits := last.envelope.bits - 2 * last.breaks.gap) > estimation.guess_bits:
            estimation.add_guess("harms", bits)

    @property
    def _rounds_left(self) -> float:
        """At the recent pace, of which the first round says little. No quote is ever hopeless."""
        bounds = self._bounds[1:][-_RECENT:]
        gain = (bounds[0] - min(bounds)) / (len(bounds) - 1) if bounds[1:] else (self._bounds[0] - bounds[0]) / 10
        return 1 + min(min(self._gaps[-_RECENT:]) / gain if gain > 0 else math.inf, 12 * len(self._bounds))

    @cached_property
    def _relaxation(self) -> Relaxation:
        from xorc.engines.relax.relaxation import Relaxation

        return Relaxation(self.count.core, self.meter)
