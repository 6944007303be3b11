"""Build proposals by weighted mini-buckets, from ever larger tables, while the gap says that this may pay."""

from __future__ import annotations

import math
import sys
from collections.abc import Generator, Iterator
from functools import partial
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.residual import MOST_ENTRIES
from xorc.formula import Clauses, Formula
from xorc.portfolio.findings import Bounded, Finding, Pinned, Reported
from xorc.portfolio.method import Quote
from xorc.portfolio.methods.offering import Offering
from xorc.records import NamedTuple, replace
from xorc.theory.bets import FAR_BITS

if TYPE_CHECKING:
    from xorc.algorithms.buckets.plan import EliminationPlan
    from xorc.algorithms.buckets.weighted import BucketBound


class MiniBucketTuning(NamedTuple):
    ladder: tuple[tuple[int, float], ...] = ((12, 0), (14, 60), (16, 40), (18, 28), (20, 22))
    """The i-bounds, which are the variables in a table, each with the widest gap in bits at which it is tried."""
    most_entries: int = MOST_ENTRIES
    """In all tables together, at up to 32 bytes each."""
    hopeful_splits: int = 300
    """Each split widens the gap by a fifth of a bit or so. A plan with more only gives a bound, so it waits."""
    gap_share: float = 0.42
    """Unless its splits are few, a proposal is expected to leave this share of the gap of naive Monte Carlo."""


_PASSES = 12
"""Of moment matching. They end sooner once so many more like the last would not close half of the gap."""


class MiniBuckets(Offering):
    """Each bound that is tighter than all before it lowers the upper end, and is offered as a proposal."""

    name = "buckets"
    tuning: MiniBucketTuning = MiniBucketTuning()

    def set_up(self) -> None:
        self._script, self._bits = self._ladder(), math.inf
        self._next = prices.SLICE_WORK + prices.PLAN_WORK * self.view.residual.size
        self._splits: int | None = None
        self._unrewarded = 0.0
        """The work since it last made an offer."""
        self._checked: Formula | None = None
        """The formula that draws are checked against, if the tables hold only some of its clauses."""

    def quote(self) -> Quote | None:
        if not self.estimation.has_model or self._next == math.inf:
            return None
        return Quote(self._next, self._unrewarded + self._next + self._sampling_price)

    def step(self) -> Iterator[Finding]:
        self._unrewarded += self._next
        while not isinstance(item := next(self._script, math.inf), float):
            yield item
        self._next = item

    @property
    def _sampling_price(self) -> float:
        """Assume that one more refinement of the tables halves the price of sampling."""
        estimation, residual = self.estimation, self.view.residual
        if self.name in estimation.offers:
            return self.view.sampling_price(estimation.offers[self.name]) / 2
        if self._splits is None or residual.weights or not estimation.is_guessed:
            return math.inf
        counted = len(residual.formula.counted)
        gap = min(self.tuning.gap_share * (counted - estimation.guess_bits), self._splits / 8, FAR_BITS)
        return estimation.sequence.hits_needed * 2**gap * 3 * prices.ENTRY_WORK * counted

    @property
    def _gap(self) -> float:
        return self._bits - self.estimation.guess_bits

    def _ladder(self) -> Iterator[Finding | float]:
        """The findings of all steps. A number ends a step, and is the work that the next is expected to take."""
        residual, ((first_axes, _), *larger) = self.view.residual, self.tuning.ladder
        plain = residual.widened()
        # Uneven weights make splits cheaper, and hashes dearer.
        plan = self._plan(plain, first_axes, sys.maxsize if residual.weights else self.tuning.hopeful_splits)
        if plan is None:
            yield 10 * (prices.NUMPY_WORK + prices.PLAN_WORK * len(plain.clauses))
            plan = yield from self._coarse_plan(plain, first_axes)
        self._splits = plan.splits
        yield prices.NUMPY_WORK
        self.meter.spend(prices.NUMPY_WORK)
        yield from self._passes(plan)
        for axes, widest_gap in larger:
            if self._checked or not plan.splits or self._gap > widest_gap:
                return
            yield prices.PLAN_WORK * len(plain.clauses)
            if (plan := self._plan(plain, axes)) is None:
                return
            yield from self._passes(plan)

    def _coarse_plan(self, plain: Formula, axes: int) -> Generator[float, None, EliminationPlan]:
        """While the tables pass their cap, they get fewer variables, and lose the longer half of the clauses."""
        clauses, part = sorted(plain.clauses.shared, key=len), plain
        while (plan := self._plan(part, axes)) is None:
            del clauses[len(clauses) // 2 :]
            part, self._checked, axes = replace(plain, clauses=Clauses.of(clauses)), plain, max(axes - 2, 2)
            yield prices.PLAN_WORK * len(clauses)
        return plan

    def _plan(self, plain: Formula, axes: int, splits: int = sys.maxsize) -> EliminationPlan | None:
        """With no clause, there is always a plan."""
        from xorc.algorithms.buckets.network import network_of
        from xorc.algorithms.buckets.plan import TableLimits, plan_buckets

        limits = TableLimits(axes, max(self.tuning.most_entries, 2 * plain.variables), splits)
        by_fill = axes > self.tuning.ladder[0][0]
        return plan_buckets(network_of(plain, self.view.residual.weights), limits, self.meter, by_fill)

    def _passes(self, plan: EliminationPlan) -> Iterator[Finding | float]:
        from xorc.algorithms.buckets.weighted import WeightedMiniBuckets

        elimination, last_bits = WeightedMiniBuckets(self.view.residual.weights, plan), math.inf
        for _ in range(_PASSES):
            yield elimination.pass_work
            bound = elimination.tightened(self.meter)
            if not (plan.splits or self._checked):
                if self.view.goal.needs_models:
                    yield from self._offered(plan, bound)
                yield Pinned(bound.bits, bound.slack_bits)
                yield Reported({"engine": "sample"})
                return
            gain, last_bits = last_bits - bound.bits, bound.bits
            is_tightest = bound.bits < self._bits
            self._bits = min(self._bits, bound.bits)
            is_last = not plan.splits or gain < max(self._gap, 4) / (2 * _PASSES)
            if is_tightest:
                yield Bounded(most_bits=bound.cap_bits)
                yield from self._offered(plan, bound)
            if is_last:
                return

    def _offered(self, plan: EliminationPlan, bound: BucketBound) -> Iterator[Finding]:
        from xorc.algorithms.proposals.buckets import BucketProposal

        proposal = BucketProposal(self.view.residual.formula, plan, bound, self.meter, self._checked)
        yield from self.surveyed(proposal, partial(proposal.survey, self.job.seed(), self.meter), True)
        self._unrewarded = 0.0
