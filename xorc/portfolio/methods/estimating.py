"""What the estimators share whose independent runs give a close guess where no proof is in reach."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Self

from xorc import prices
from xorc.algorithms.residual import Residual
from xorc.portfolio.findings import Estimated, Finding, Guessed, Located
from xorc.portfolio.method import Method, Quote
from xorc.records import NamedTuple
from xorc.runtime.trials import Runner, Trial
from xorc.theory.evidence import CELL_STAKE, SIDE_RISK
from xorc.theory.pooling import LEAST_RUNS, EstimatorRun, PooledGuess
from xorc.theory.powers import LN2

CLOSE_BITS = 0.5
"""An estimator with a smaller error aims the cells, and stakes as much as they do."""
DRAW_ROUNDING = 2.0**-50
"""In total variation, for each choice that a run makes by floats."""
_SUM_ROUNDING_BITS = 1e-4


class EstimatorTuning(NamedTuple):
    first_work: float = 0.1
    """Of a run. Later ones take a share of all the work before them."""
    idle_share: float = 0.15
    """Of all work, for an estimator that is well within ε already, or that another one beats."""


class PlannedRun(NamedTuple):
    """`draws` bounds the choices that it makes by floats."""

    source: str
    trial: Trial[float]
    size: int
    draws: float


class Estimator(Method):
    """A step is a run for each job. Their sizes are fixed by earlier runs, so each is a valid bet."""

    tuning: EstimatorTuning = EstimatorTuning()
    name: str

    def set_up(self) -> None:
        self._subject: Any = None
        self._runner: Runner[float] | None = None
        self._is_whole = self._has_failed = False
        self._work = self._run_total = self._draws = 0.0

    def inherit(self, earlier: Self) -> None:
        self._work, self._run_total, self._draws = earlier._work, earlier._run_total, earlier._draws
        if earlier._is_whole:
            self._subject, self._is_whole, self._has_failed = earlier._subject, True, earlier._has_failed

    @abstractmethod
    def subject_for(self, residual: Residual, shift_bits: float) -> Any:
        """What its trials run on, or None if it cannot count this formula, which has so many more bits."""

    @abstractmethod
    def plan(self, subject: Any, work: float) -> PlannedRun:
        """A run of about that work."""

    @property
    def own(self) -> PooledGuess | None:
        """The guess of this estimator, if it is the most trusted."""
        guess = self.estimation.pooled
        return guess if guess.source.startswith(self.name) else None

    def quote(self) -> Quote | None:
        if self._has_failed:
            return None
        if self._subject is None:
            return Quote(prices.NUMBA_WORK + prices.SIMPLIFY_WORK * self.estimation.costs.literals)
        guess, tolerance = self.estimation.pooled, math.log2(1 + self.job.options.epsilon)
        chance = 4 * LEAST_RUNS * self.tuning.first_work * (1 if self.estimation.has_model else 2)
        is_behind = self._run_total > chance and not self.own and (guess.is_within(CLOSE_BITS) or self._is_short)
        if (is_behind or guess.is_within(tolerance / 6)) and self._work > self.tuning.idle_share * self.meter.work:
            return None
        return Quote(self._run_work * self.job.jobs)

    @property
    def _is_short(self) -> bool:
        """Whether none of its runs has reached the guess."""
        runs = (run for source, runs in self.estimation.runs.items() if source.startswith(self.name) for run in runs)
        return max((run.bits for run in runs), default=-math.inf) < self.estimation.pooled.bits

    @property
    def _run_work(self) -> float:
        """Until they agree, longer runs gain more than further ones. But a run that the time limit cuts is lost."""
        is_close = self.own and self.own.is_within(CLOSE_BITS / 2)
        work = self._run_total / (8 if is_close else max(self.job.jobs, 2))
        return max(self.tuning.first_work, min(work, (self.job.options.timeout or math.inf) / 10))

    @property
    def _shift_bits(self) -> float:
        return math.log2(self.view.decomposition.factor) if self._is_whole else 0.0

    def step(self) -> Iterator[Finding]:
        with self.meter.measuring() as step:
            if self._subject is None:
                self._prepare()
            else:
                yield from self._run()
                self._run_total += step.work
        self._work += step.work

    def _prepare(self) -> None:
        """Preprocessing blurs the structure that both estimators live on. So it is used only if it removes much."""
        whole, residual = self.view.whole, self.view.residual
        if 4 * residual.formula.variables > whole.formula.variables == len(whole.formula.counted):
            self._is_whole = True
        self._subject = self.subject_for(whole if self._is_whole else residual, self._shift_bits)
        self._has_failed = self._subject is None

    def _run(self) -> Iterator[Finding]:
        if self._runner is None:
            self._runner = self.runner(self._subject, True)
        runner, own = self._runner, self.own
        stake = CELL_STAKE if own and own.is_within(CLOSE_BITS) else None
        runs = [self.plan(self._subject, self._run_work) for _ in range(runner.jobs)]
        self._draws += sum(run.draws for run in runs)
        may_bet = self._draws * DRAW_ROUNDING <= SIDE_RISK * self.job.options.delta / 4
        tickets = [may_bet and self.view.bets.open_estimate(stake) for _ in runs]
        for run in runs:
            runner.issue(run.trial)
        for run, ticket in zip(runs, tickets):
            bits = runner.collect() - self._shift_bits
            if ticket:
                yield Estimated(ticket, bits - _SUM_ROUNDING_BITS)
            yield EstimatorRun(run.source, bits, run.size)
            yield Guessed(run.source, bits, run.size)
        if (own := self.own) and own.error is not None and own.error < CLOSE_BITS:
            yield Located(own.bits, (own.error * LN2) ** 2)
