"""Build proposals from the few clauses that matter, a round at a time. They suit large, loose formulas."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.dive import dive_bits
from xorc.portfolio.findings import Bounded, Finding, Guessed
from xorc.portfolio.method import DUE, Quote
from xorc.portfolio.methods.offering import Offering
from xorc.records import NamedTuple
from xorc.theory.powers import floor_of_power

if TYPE_CHECKING:
    from xorc.algorithms.relaxation.rounds import Relaxation, RelaxationRound


class RelaxationTuning(NamedTuple):
    loose_bits: float = 100
    """Relaxations are tried only if the count seems to have at least so many bits. Below that, hashes are short."""


_RECENT = 4
"""The pace of the rounds is taken from the last so many."""


class Relaxing(Offering):
    """Each round lowers the upper bound. One whose draws hold a model is offered as a proposal."""

    name = "relax"
    tuning: RelaxationTuning = RelaxationTuning()

    def set_up(self) -> None:
        self._dive_bits: float | None = None
        self._last: RelaxationRound | None = None
        self._bounds: list[float] = []
        self._gaps: list[float] = []
        self._work = 0.0

    def quote(self) -> Quote | None:
        residual, formula = self.view.residual, self.view.residual.formula
        if len(formula.counted) < self.tuning.loose_bits or not self.estimation.has_model:
            return None
        if self._dive_bits is None:
            return DUE
        is_belied = self.estimation.is_guessed and not residual.weights and self._last is None
        if min(self._dive_bits, 2 * self.estimation.guess_bits if is_belied else math.inf) < self.tuning.loose_bits:
            return None
        if self._last is None:
            work = prices.ROUND_VARIABLE_WORK * formula.variables + prices.ROUND_CLAUSE_WORK * residual.size
            step, rounds = prices.NUMPY_WORK + 2 * work, 2.0
        elif self._last.violations.harms:
            step, rounds = self._work, self._rounds_left
        else:
            return None
        # Where hashing may be cheaper, quote high, so that rounds get only their share. Elsewhere quote low, since
        # the helpers' budgets are shares of the lowest quote.
        is_leading = step * rounds < self.estimation.costs.least_hashing
        return Quote(step, step * (1 + rounds / 3 if is_leading else 30 * rounds))

    def step(self) -> Iterator[Finding]:
        if self._dive_bits is None:
            yield from self._dive()
            return
        with self.meter.measuring() as step:
            if self._last is None:
                self.meter.spend(prices.NUMPY_WORK)
                self._last = yield from self._round()
            with self.meter.measuring() as round_:
                self._relaxation.tighten(self._last)
                self._last = None  # so that its tables are freed before the next ones are made
                self._last = yield from self._round()
            self._work = round_.work
            yield from self._lessons_of(self._last)
        yield self.estimation.costs.investing(step.work)

    def _dive(self) -> Iterator[Finding]:
        """A hash has an XOR for each bit of the count, and its cells take at least a few conflicts for each XOR."""
        formula = self.view.residual.formula
        self._dive_bits = rows = max(dive_bits(formula, self.meter), 0)
        work = prices.LARGE_HASH_SHARE * rows * prices.GAUSS_WORK * (rows * len(formula.counted)) ** 1.5
        yield self.estimation.costs._replace(least_hashing=work)
        if rows > 10 * self.tuning.loose_bits:  # a cautious guess spares a tree-size estimate, as dear as two rounds
            yield Guessed("dive", rows / 2)

    def _round(self) -> Generator[Finding, None, RelaxationRound]:
        last = self._relaxation.round(self.job.seed())
        yield Bounded(most_bits=last.bound.cap_bits)
        self._bounds.append(last.bound.bits)
        self._gaps.append(last.violations.gap)
        return last

    def _lessons_of(self, last: RelaxationRound) -> Iterator[Finding]:
        """With hidden variables, a draw that violates clauses may yet extend to a model, which only a survey shows."""
        hits, gap = last.violations.hits, last.violations.gap
        is_bound_due = not hits and len(self._bounds) % 3 == 2
        if is_bound_due and (bits := self._relaxation.lower_bits(last)) > -math.inf:
            yield Bounded(floor_of_power(bits))
        if hits or (is_bound_due and last.plan.hidden):
            survey = partial(last.proposal.survey, self.job.seed(), self.meter)
            yield from self.surveyed(last.proposal, survey, hits > 0)
        if hits:
            yield Guessed("hits", last.bound.bits - gap, hits**2)
        elif (bits := last.bound.bits - 2 * gap) > self.estimation.guess_bits:
            yield Guessed("harms", bits)

    @property
    def _rounds_left(self) -> float:
        """At the recent pace, of which the first round says little. It is capped, so that the quote stays finite."""
        bounds = self._bounds[1:][-_RECENT:]
        gain = (bounds[0] - min(bounds)) / (len(bounds) - 1) if bounds[1:] else (self._bounds[0] - bounds[0]) / 10
        return 1 + min(min(self._gaps[-_RECENT:]) / gain if gain > 0 else math.inf, 12 * len(self._bounds))

    @cached_property
    def _relaxation(self) -> Relaxation:
        from xorc.algorithms.relaxation.rounds import Relaxation

        return Relaxation(self.view.residual, self.meter)
