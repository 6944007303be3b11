"""Build envelopes by mini-buckets, from ever larger tables, for as long as the gap says that this may pay."""

from __future__ import annotations

import math
import sys
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote
from xorc.formula import Clauses, Formula
from xorc.theory.bets import FAR_BITS

if TYPE_CHECKING:
    from xorc.engines.sample.hoelder import Envelope
    from xorc.settle.buckets import Plan

LADDER = ((12, 0), (14, 60), (16, 40), (18, 28), (20, 22))
"""The variables in a table, and the widest gap in bits at which tables of that size are tried."""
MOST_ENTRIES = 1 << 24
"""In all tables together, at up to 32 bytes each."""
HOPEFUL_SPLITS = 300
"""Each split widens the gap by a fifth of a bit or so. A plan with more is only a bound, and waits for a long run."""
SURVEYED_GAP = 32
"""An envelope with a wider gap, in bits, is surveyed only once its passes gain little."""
LEAST_GAIN_SHARE = 0.04
"""A pass must close this share of the gap for another to follow."""
GAP_SHARE = 0.42
"""Unless its splits are few, an envelope is expected to leave this share of the gap that coins have."""
HOPELESS_DELAY = 5
"""Tables that would be this many times dearer than the cheapest method get as many times less than their share."""

_NAME = "buckets"
_PASSES = 12


class MiniBuckets(Method):
    """Each envelope that is tighter than all before it lowers the upper bound, and is offered for sampling."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._steps, self._bits = self._ladder(), math.inf
        self._next = prices.START_WORK / 4 + prices.PLAN_WORK * count.core.size
        self._splits: int | None = None
        self._unrewarded = 0.0
        """The work since it last made an offer."""
        self._whole: Formula | None = None
        """The formula that samples are checked against, if the tables hold only some of its clauses."""

    def quote(self) -> Quote | None:
        if not self.count.estimation.has_model or self._next == math.inf:
            return None
        finish = self._unrewarded + self._next + self._sampling_price
        is_hopeless = self._splits and not self.count.core.weights and finish > HOPELESS_DELAY * self.count.price
        return Quote(self._next * (HOPELESS_DELAY if is_hopeless else 1), finish)

    def step(self) -> None:
        self._unrewarded += self._next
        self._next = next(self._steps, math.inf)

    @property
    def _sampling_price(self) -> float:
        """Another step is taken to halve it."""
        estimation = self.count.estimation
        if _NAME in estimation.offers:
            return estimation.sampling_price(estimation.offers[_NAME]) / 2
        if self._splits is None or self.count.core.weights or not estimation.is_guessed:
            return math.inf
        counted = len(self.count.core.formula.counted)
        gap = min(GAP_SHARE * (counted - estimation.guess_bits), self._splits / 8, FAR_BITS)
        return estimation.tally.hits_needed * 2**gap * 3 * prices.DRAW_WORK * counted

    @property
    def _gap(self) -> float:
        return self._bits - self.count.estimation.guess_bits

    def _ladder(self) -> Iterator[float]:
        """Before each step, it yields the work that it expects the step to take."""
        plain, (first_axes, _) = self.count.core.widened(), LADDER[0]
        # Uneven weights make splits cheaper, and hashes dearer.
        plan = self._plan(plain, first_axes, sys.maxsize if self.count.core.weights else HOPEFUL_SPLITS)
        if plan is None:
            yield 10 * (prices.NUMPY_WORK + prices.PLAN_WORK * len(plain.clauses))
            plan = yield from self._coarse_plan(plain, first_axes)
        self._splits = plan.splits
        yield prices.NUMPY_WORK
        self.meter.spend(prices.NUMPY_WORK)
        yield from self._passes(plan)
        for axes, widest_gap in LADDER[1:]:
            if self._whole or not plan.splits or self._gap > widest_gap:
                return
            yield prices.PLAN_WORK * len(plain.clauses)
            if (plan := self._plan(plain, axes)) is None:
                return
            yield from self._passes(plan)

    def _coarse_plan(self, plain: Formula, axes: int) -> Generator[float, None, Plan]:
        """While the tables pass their cap, they get fewer variables, and lose the longer half of the clauses."""
        clauses, part = sorted(plain.clauses.shared, key=len), plain
        while (plan := self._plan(part, axes)) is None:
            del clauses[len(clauses) // 2 :]
            part, self._whole, axes = replace(plain, clauses=Clauses.of(clauses)), plain, max(axes - 2, 2)
            yield prices.PLAN_WORK * len(clauses)
        return plan

    def _plan(self, plain: Formula, axes: int, splits: int = sys.maxsize) -> Plan | None:
        """With no clause, there is always a plan."""
        from xorc.settle.buckets import Limits, plan_buckets
        from xorc.settle.network import network_of

        limits = Limits(axes, max(MOST_ENTRIES, 2 * plain.variables), splits)
        return plan_buckets(network_of(plain, self.count.core.weights), limits, self.meter, axes > LADDER[0][0])

    def _passes(self, plan: Plan) -> Iterator[float]:
        from xorc.engines.sample.hoelder import Hoelder

        estimation, hoelder, last_bits = self.count.estimation, Hoelder(self.count.core.weights, plan), math.inf
        for done in range(_PASSES):
            yield hoelder.pass_work
            envelope = hoelder.tightened(self.meter)
            if not (plan.splits or self._whole):
                if self.count.wants_draws:
                    self._survey(plan, envelope)
                estimation.pin(envelope.bits, envelope.slack_bits)
                return
            gain, last_bits = last_bits - envelope.bits, envelope.bits
            is_tightest, is_first = envelope.bits < self._bits, math.isinf(self._bits)
            self._bits = min(self._bits, envelope.bits)
            has_overshot = done == 1 and gain < 0  # the strides then shorten
            is_last = not plan.splits or (not has_overshot and gain < LEAST_GAIN_SHARE * max(self._gap, 4))
            if is_tightest:
                estimation.tally.cap_at(envelope.cap_bits)
                if is_first or is_last or self._gap < SURVEYED_GAP or gain < SURVEYED_GAP / 4:
                    self._survey(plan, envelope)
            if is_last:
                return

    def _survey(self, plan: Plan, envelope: Envelope) -> None:
        from xorc.engines.sample.descent import Descent

        descent = Descent(self.count.core.formula, plan, envelope, self.meter, self._whole)
        self.count.estimation.offer(_NAME, descent, descent.survey(self.job.seed(), self.meter))
        self._unrewarded = 0.0
