"""The state of a run. Methods see it as a read-only `View`, and it changes only by their findings."""

from __future__ import annotations

import math
import time
from operator import is_
from typing import TYPE_CHECKING, Any

from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.residual import Residual, joined
from xorc.arithmetic.products import product
from xorc.portfolio import findings
from xorc.portfolio.strategy import Strategy
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter

if TYPE_CHECKING:
    from xorc.portfolio.costs import Offer
    from xorc.portfolio.estimation import Estimation
    from xorc.portfolio.view import Bets, Goal

LATE_SHARE = 0.5
"""A proof that needs less than this share of the time limit is never held up for a guess."""


class State:
    """A run with no `reporter` is heard by nobody."""

    def __init__(
        self, goal: Goal, strategy: Strategy, start: Decomposition, job: Job, reporter: Reporter | None
    ) -> None:
        self.goal, self.strategy, self.job, self.reporter = goal, strategy, job, reporter
        self.whole = joined(start.residuals)
        """The formula that the run began with."""
        self.decomposition = start
        self.version = 0
        """How often the residual formula has changed."""
        self.facts: set[findings.Fact] = set()
        self.price = math.inf
        """The lowest quote for meeting the goal, at the last turn that was not due."""
        self.outcome: object = None
        """`Counted`, or what a method has `Finished` with."""
        self._is_late = False
        self._reported: dict[str, Any] = {}
        self._residual: Residual | None = None
        self._estimation: Estimation | None = None
        self._bounds: tuple[int, int] | None = None

    @property
    def residual(self) -> Residual:
        """All components that are left, as one formula."""
        self._residual = self._residual or joined(self.decomposition.residuals)
        return self._residual

    @property
    def estimation(self) -> Estimation:
        """Preprocessing counts many formulas, so the statistics are loaded only when they are needed."""
        if self._estimation is None:
            from xorc.portfolio.estimation import Estimation

            self._estimation = Estimation(self.job, self.residual, *self._certain, self.strategy.may_simplify)
        return self._estimation

    @property
    def bets(self) -> Bets:
        return self.estimation.sequence

    @property
    def work(self) -> float:
        return self.job.meter.work

    @property
    def is_out_of_reach(self) -> bool:
        """Whether the goal seems to cost more than the time limit allows. The heuristic engine expects no proof.

        Prices are too rough to give up on, so this waits until late. Without a good guess, the price is far too low.
        """
        if (timeout := self.job.options.timeout) is None or self.strategy.is_heuristic:
            return self.strategy.is_heuristic
        if (seconds := time.monotonic() - self.job.started) > LATE_SHARE * timeout:
            self._is_late |= seconds * (1 + self.price / self.work) > timeout or not self.estimation.is_trusted
        return self._is_late

    @property
    def has_open_batch(self) -> bool:
        return bool(self._estimation and self._estimation.sequence.open_batches)

    def sampling_price(self, offer: Offer) -> float:
        """To meet the goal by rejection sampling from that proposal."""
        return offer.setup + self.goal.draws_left(self, offer.proposal) * offer.work

    def hashing_price(self, cells_work: float | None = None) -> float:
        """To meet the goal by hashing, if the cells to bet on take that work, or else what they are expected to."""
        return (self.estimation.cells_price if cells_work is None else cells_work) * self.goal.hashing_factor(self)

    def apply(self, finding: findings.Finding) -> None:
        match finding:
            case findings.Simplified(decomposition):
                self._adopt(decomposition)
            case findings.Finished(outcome):
                self.outcome = outcome
            case findings.Counted():
                self.outcome = finding
            case findings.Reported(fields):
                self._reported |= fields
            case findings.Noted(fact):
                self.facts.add(fact)
            case _:
                self.estimation.apply(finding)

    def report(self) -> dict[str, Any]:
        """The changes to the result, for the whole formula, since the last report."""
        factor, reported, self._reported = self.decomposition.factor, self._reported, {}
        if isinstance(self.outcome, findings.Counted):
            return {**reported, "total": factor * self.outcome.total}
        if self.strategy.is_signed or self.strategy.is_bisection:  # neither has bounds from a decomposition
            bounds = {}
        else:
            bounds = self._estimation.bounds() if self._estimation else dict(zip(("lower", "upper"), self._certain))
        error = self._estimation.pooled.error if self._estimation and "guess" in bounds else None
        return {**{name: factor * count for name, count in bounds.items()}, "log2_guess_error": error, **reported}

    @property
    def _certain(self) -> tuple[int, int]:
        """The bounds that the decomposition gives."""
        residuals = self.decomposition.residuals
        self._bounds = self._bounds or (self.decomposition.seen, product(each.most for each in residuals))
        return self._bounds

    def _adopt(self, later: Decomposition) -> None:
        earlier, self.decomposition = self.decomposition, later
        is_same = len(later.components) == len(earlier.components) and all(map(is_, later.residuals, earlier.residuals))
        if is_same and all(one.seen == other.seen for one, other in zip(later.components, earlier.components)):
            return
        known, self.version = self._estimation, self.version + 1
        self._residual = self._estimation = self._bounds = None
        self.facts &= {"delegated", "hard to anneal"}
        if not later.components:
            self.outcome = findings.Counted(1)
        elif known:
            self.estimation.inherit(known, later.factor // earlier.factor)
