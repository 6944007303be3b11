"""Estimate the components one by one, and bet on the product. Taken as one, their gaps and XORs would add up."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Self

from xorc import prices
from xorc.algorithms.exact import ExactCount
from xorc.arithmetic.products import product
from xorc.portfolio.findings import Bounded, Finding, Guessed, Located, Noted, Pinned, ProductRead, Reported, Simplified
from xorc.portfolio.method import DUE, Method, Quote
from xorc.records import NamedTuple
from xorc.theory.powers import mean_bits

if TYPE_CHECKING:
    from xorc.goals.components.goal import ComponentRun
    from xorc.goals.components.product import ProductRound


class ComponentTuning(NamedTuple):
    first_work: float = 0.01
    """A component is taken to cost this much until it has had a turn. A formula that is cheaper whole stays whole."""


class EstimatingComponents(Method):
    """A step gives each component a turn of its own portfolio until all are ready, and then waits for one trial."""

    tuning: ComponentTuning = ComponentTuning()

    def set_up(self) -> None:
        self._runs: list[ComponentRun] = []
        self._ready: dict[int, ComponentRun] = {}
        """Those that were ready before the residual formula changed, by the identity of their own."""
        self._round: ProductRound | None = None
        self._found: dict[ComponentRun, list[tuple[float, float]]] = defaultdict(list)
        """Each estimate in bits, with its weight in the guess."""
        self._trust = 1.0

    def inherit(self, earlier: Self) -> None:
        self._ready = earlier._ready | {id(run.residual): run for run in earlier._runs if run.is_ready}

    def quote(self) -> Quote | None:
        if self._round:  # no other bet may overtake a round
            return DUE
        is_ready = self.view.decomposition.has_support and self.estimation.is_guessed and self.estimation.has_model
        return Quote(finish=self._price) if is_ready else None

    def step(self) -> Iterator[Finding]:
        if not self._runs:
            yield from self._divide()
        runs = self._runs
        waiting = [run for run in runs if not run.is_ready]
        for run in waiting:
            run.take_turn(self.meter)
        if sum(run.exact is None for run in runs) < 2:  # the portfolio of a count is the better one for one component
            counts = {id(run.residual): ExactCount(run.residual, run.exact) for run in runs if run.exact}
            yield Simplified(self.view.decomposition.with_counts(lambda each: counts.get(id(each.residual), each)))
        elif waiting:
            yield from self._progress()
        elif all(run.is_known for run in runs):
            low, high = map(math.fsum, zip(*(run.bounds for run in runs)))
            yield Pinned((low + high) / 2, (high - low) / 2)
            yield Reported({"engine": "sample"})
        else:
            yield from self._bet()

    @property
    def _price(self) -> float:
        """At first it includes the work on proposals that the largest component would have to do again."""
        if self._runs:
            return self.shared(sum(run.price for run in self._runs))
        components = len(self.view.decomposition.components)
        return prices.START_WORK + self.tuning.first_work * components + self.estimation.costs.invested

    def _divide(self) -> Iterator[Finding]:
        from xorc.goals.components.goal import ComponentRun

        residuals = self.view.decomposition.residuals
        for each in residuals:
            run = self._ready.get(id(each)) or ComponentRun(each, len(residuals), self.view.strategy, self.job)
            self._runs.append(run)
            self.closing.callback(run.close)
        yield Noted("divided")
        yield from self._progress()

    def _progress(self) -> Iterator[Finding]:
        runs = self._runs
        yield Bounded(product(run.seen for run in runs), math.fsum(run.bounds.high for run in runs))
        if all(run.is_known or run.estimation.is_trusted for run in runs):
            yield Located(self._guess_bits)
        else:
            yield Guessed("components", self._guess_bits, self._trust)
            self._trust = min(2 * self._trust, 1e100)

    def _bet(self) -> Iterator[Finding]:
        round_ = self._round = self._round or (yield from self._open())
        run = round_.advance()
        yield ProductRead(round_.bet, round_.product(self._runs), round_.is_done)
        if run:
            self._found[run].append((round_.estimates[run].high, 1 / round_.bet.variance))
        yield Located(self._guess_bits, is_final=True)
        if round_.is_done:
            self._round = None
            self.closing.close()

    def _open(self) -> Generator[Finding, None, ProductRound]:
        """The cheap components go first, so that a stopped run has as many estimates as it can."""
        from xorc.goals.components.product import ProductRound
        from xorc.portfolio.methods.cells import hashing_notices

        runs = sorted((run for run in self._runs if not run.is_known), key=lambda run: run.price)
        is_sampled = all(run.offer for run in runs)
        yield Reported({"engine": "sample" if is_sampled else "cells"})
        yield from () if is_sampled else hashing_notices()
        runner = self.runner([run.means for run in runs], self._price > prices.START_WORK)
        return ProductRound(self.view.bets.open_product(), runs, runner)

    @property
    def _guess_bits(self) -> float:
        each = (mean_bits(self._found[run]) if self._found[run] else run.guess_bits for run in self._runs)
        return math.fsum(max(bits, run.bounds.low) for bits, run in zip(each, self._runs))
