"""The goal of one component among several: a good guess, and the cheapest way to an estimate of bounded variance.

Only its certain bounds are kept. Its own bets steer it, and bound nothing.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from xorc.algorithms.bounded_variance import DrawsUntil, FirstSmallCell
from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.residual import Residual
from xorc.goals.count.goal import CountGoal
from xorc.goals.table import OF_A_COMPONENT, rows_for
from xorc.portfolio.costs import Offer
from xorc.portfolio.findings import Counted
from xorc.portfolio.loop import Portfolio
from xorc.portfolio.state import State
from xorc.portfolio.strategy import Strategy
from xorc.runtime.job import Job
from xorc.sat import Meter
from xorc.theory.cell_plan import LARGEST_CELL_MODELS, ROUGH_MODELS
from xorc.theory.product import Estimate, cap_for, hits_for

if TYPE_CHECKING:
    from xorc.portfolio.view import EstimationView, View


_KNOWN_SHARE = 0.01
"""Certain bounds that take up no more than this share of the tolerance, over all components, need no estimate."""


class ComponentGoal(CountGoal):
    """It is priced as a count on one job, since the jobs are shared out between the components later."""

    is_parallel = False

    def __init__(self, known_bits: float) -> None:
        self._known_bits = known_bits

    def is_met(self, view: View) -> bool:
        sequence = view.estimation.sequence
        return math.log2(sequence.most) - math.log2(sequence.seen) <= self._known_bits


class ComponentRun:
    """The portfolio of one of so many `components`, each of which has a model."""

    def __init__(self, residual: Residual, components: int, strategy: Strategy, whole: Job) -> None:
        tolerance = math.log1p(min(whole.options.epsilon, 3))
        # At this tolerance, its methods quote about what its share of the product's variance costs.
        epsilon = max(math.expm1(tolerance / math.sqrt(components)), 1e-9)
        self.residual, self._job = residual, whole.part(Meter(whole.meter.deadline), epsilon=epsilon)
        self._goal = ComponentGoal(_KNOWN_SHARE * tolerance / components)
        start = Decomposition.of(residual, seen=1)._replace(is_preprocessed=True, has_support=True)
        state = State(self._goal, strategy, start, self._job, None)
        state.price = 0.0  # until its first quotes, the whole takes it to be cheap
        self._portfolio = Portfolio(state, rows_for(OF_A_COMPONENT, strategy, whole.options.without))
        self.estimation: EstimationView = state.estimation
        self.is_ready = False

    def take_turn(self, meter: Meter) -> None:
        with self._job.meter.measuring() as turn:
            self._portfolio.take_turn()
        meter.spend(turn.work, turn.calls)
        if self._portfolio.is_done:
            self.is_ready = True
            self.close()

    def close(self) -> None:
        self._portfolio.close()

    @property
    def exact(self) -> int | None:
        outcome = self._portfolio.state.outcome
        return outcome.total if isinstance(outcome, Counted) else None

    @property
    def offer(self) -> Offer | None:
        """The proposal that it is to be drawn from. With none, it is hashed."""
        outcome = self._portfolio.state.outcome
        return outcome if isinstance(outcome, Offer) else None

    @property
    def price(self) -> float:
        return 0.0 if self.is_known else self._portfolio.state.price

    @property
    def seen(self) -> int:
        return self.exact or self.estimation.sequence.seen

    @property
    def bounds(self) -> Estimate:
        """They are certain."""
        return Estimate(math.log2(self.seen), math.log2(self.exact or self.estimation.sequence.most))

    @property
    def guess_bits(self) -> float:
        return min(max(self.estimation.guess_bits, self.bounds.low), self.bounds.high)

    @property
    def is_known(self) -> bool:
        return self.exact is not None or self._goal.is_met(self._portfolio.state)

    @property
    def means(self) -> UnweightedFormula | Proposal:
        return self.offer.proposal if self.offer else self.estimation.hashed

    def trials(self, place: int, variance: float, jobs: int) -> list[FirstSmallCell] | list[DrawsUntil]:
        """Their mean has that variance. There are several if one would be too large, or to keep so many jobs busy."""
        seed, number = self._job.seed, max(min(jobs, int(cap_for(variance) / ROUGH_MODELS)), 1)
        if self.offer:
            proposal = self.offer.proposal
            hits, draws_per_hit = hits_for(variance * number, proposal.odds), self.estimation.draws_per_hit(proposal)
            return [DrawsUntil(place, hits, draws_per_hit, seed()) for _ in range(number)]
        number = max(number, math.ceil(cap_for(variance) / LARGEST_CELL_MODELS))
        cap = cap_for(variance * number)
        rows = max(math.ceil(self.guess_bits + self.estimation.hashed.surplus_bits - math.log2(cap)), 0)
        return [FirstSmallCell(place, cap, rows, seed()) for _ in range(number)]
