"""Build envelopes by mini-buckets, from ever larger tables, for as long as the gap says that this may pay."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote

if TYPE_CHECKING:
    from xorc.engines.sample.hoelder import Envelope
    from xorc.settle.buckets import Plan
    from xorc.settle.network import Network

LADDER = ((12, 0), (14, 60), (16, 40), (18, 28), (20, 22))
"""The variables in a table, and the widest gap in bits at which tables of that size are tried."""
MOST_ENTRIES = 1 << 24
"""In all tables together, at up to 32 bytes each."""
MOST_SPLITS = 8_000
"""A plan that splits more buckets than this is too loose to be of use."""
SURVEYED_GAP = 32
"""An envelope with a wider gap, in bits, is surveyed only once its passes gain little."""
LEAST_GAIN_SHARE = 0.04
"""A pass must close this share of the gap for another to follow."""

_PASSES = 12


class MiniBuckets(Method):
    """Each envelope that is tighter than all before it lowers the upper bound, and is offered for sampling."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._steps, self._bits = self._ladder(), math.inf
        self._next = prices.NUMPY_WORK + prices.PLAN_WORK * count.core.size

    def quote(self) -> Quote | None:
        return Quote(step=self._next) if self._is_ready and self._next < math.inf else None

    def step(self) -> None:
        self._next = next(self._steps, math.inf)

    @property
    def _is_ready(self) -> bool:
        return self.count.is_supported and self.count.estimation.has_model

    @property
    def _gap(self) -> float:
        return self._bits - self.count.estimation.guess_bits

    def _ladder(self) -> Iterator[float]:
        """Before each step, it yields the work that it expects the step to take."""
        from xorc.settle.buckets import Limits, plan_buckets
        from xorc.settle.network import network_of

        core = self.count.core
        network = network_of(core.widened(), core.weights)
        self.meter.spend(prices.NUMPY_WORK)
        for rung, (axes, widest_gap) in enumerate(LADDER):
            if rung:
                if self._gap > widest_gap:
                    return
                yield prices.PLAN_WORK * core.size
            plan = plan_buckets(network, Limits(axes, MOST_ENTRIES, MOST_SPLITS), self.meter, by_fill=rung > 0)
            if plan is None:
                return
            yield from self._passes(network, plan)
            if not plan.splits:
                return

    def _passes(self, network: Network, plan: Plan) -> Iterator[float]:
        from xorc.engines.sample.hoelder import Hoelder

        estimation, hoelder, last_bits = self.count.estimation, Hoelder(network.weights, plan), math.inf
        for done in range(_PASSES):
            yield hoelder.pass_work
            envelope = hoelder.tightened(self.meter)
            if not plan.splits:
                if self.count.wants_draws:
                    self._survey(plan, envelope)
                estimation.pin(envelope.bits, envelope.slack_bits)
                return
            gain, last_bits = last_bits - envelope.bits, envelope.bits
            is_tightest, is_first = envelope.bits < self._bits, math.isinf(self._bits)
            self._bits = min(self._bits, envelope.bits)
            has_overshot = done == 1 and gain < 0  # the strides then shorten
            is_last = not has_overshot and gain < LEAST_GAIN_SHARE * max(self._gap, 4)
            if is_tightest:
                estimation.tally.cap_at(envelope.cap_bits)
                if is_first or is_last or self._gap < SURVEYED_GAP or gain < SURVEYED_GAP / 4:
                    self._survey(plan, envelope)
            if is_last:
                return

    def _survey(self, plan: Plan, envelope: Envelope) -> None:
        from xorc.engines.sample.descent import Descent

        descent = Descent(self.count.core.formula, plan, envelope, self.meter)
        self.count.estimation.offer("buckets", descent, descent.survey(self.job.seed(), self.meter))
