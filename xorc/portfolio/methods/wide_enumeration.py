"""Guess the count by wide stochastic enumeration, where annealing reaches no model, as in plans and circuits."""

from __future__ import annotations

import math
from statistics import mean
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.residual import Residual
from xorc.portfolio.methods.estimating import Estimator, PlannedRun

if TYPE_CHECKING:
    from xorc.algorithms.wide_enumeration.paths import WideEnumerator

FIRST_WIDTH = 64


class WideEnumerating(Estimator):
    """Each order of the variables gets a run. The one with the highest logarithms varies least, and goes on."""

    name = "wide"
    _widths = 0

    def subject_for(self, residual: Residual, shift_bits: float) -> WideEnumerator | None:
        from xorc.algorithms.wide_enumeration.paths import WideEnumerator

        self.meter.spend(prices.NUMBA_WORK / 2 + prices.SIMPLIFY_WORK * len(residual.formula.clauses.flat))
        enumerator = WideEnumerator(residual, self.estimation.guess_bits + shift_bits)
        return enumerator if enumerator.most_width >= FIRST_WIDTH else None

    def plan(self, subject: WideEnumerator, work: float) -> PlannedRun:
        from xorc.algorithms.wide_enumeration.paths import WideRun

        names = [f"{self.name} {at}" for at in range(len(subject.orders))]
        runs, planned = [self.estimation.runs.get(name, ()) for name in names], self._widths // FIRST_WIDTH
        if planned < len(names) or not all(runs):
            order, width = planned % len(names), FIRST_WIDTH
        else:
            order = max(range(len(names)), key=lambda at: mean(max(run.bits, -1e9) for run in runs[at]))
            width = min(max(math.ceil(self._widths * work / self._run_total), FIRST_WIDTH), subject.most_width)
        self._widths += width
        return PlannedRun(
            names[order], WideRun(order, width, self.job.seed()), width, 4 * width * len(subject.orders[0])
        )

    def inherit(self, earlier: WideEnumerating) -> None:
        super().inherit(earlier)
        self._widths = earlier._widths
