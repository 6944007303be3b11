"""Guess the count closely, and bound it from below, by runs of population annealing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.residual import Residual
from xorc.portfolio.findings import Finding, Noted
from xorc.portfolio.methods.estimating import CLOSE_BITS, Estimator, PlannedRun

if TYPE_CHECKING:
    from xorc.algorithms.annealing.product import ProductAnnealer

HOPELESS_ENERGY = 8
"""If a short run ends with more violations than this, a long one is not expected to reach a model."""


class Annealing(Estimator):
    name = "annealing"

    def subject_for(self, residual: Residual, shift_bits: float) -> ProductAnnealer | None:
        from xorc.algorithms.annealing.formula import landscapes_of

        if (landscapes := landscapes_of(residual, self.meter)) is None:
            return None
        from xorc.algorithms.annealing.product import ProductAnnealer

        self.meter.spend(prices.NUMBA_WORK)
        annealer = ProductAnnealer(landscapes)
        return annealer if annealer.survey(self.job.rng, self.meter) <= HOPELESS_ENERGY else None

    def plan(self, subject: ProductAnnealer, work: float) -> PlannedRun:
        trial = subject.trial(work, self.job.seed())
        return PlannedRun(self.name, trial, trial.steps, trial.steps * subject.draws_per_step)

    def step(self) -> Iterator[Finding]:
        yield from super().step()
        has_had_its_chance = self._run_total > 3 * prices.NUMBA_WORK
        if self._has_failed or (has_had_its_chance and not (self.own and self.own.is_within(4 * CLOSE_BITS))):
            yield Noted("hard to anneal")
