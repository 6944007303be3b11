"""The goal of a count: an interval that is as narrow as ε asks."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.residual import Residual
from xorc.goals.table import OF_A_COUNT, rows_for
from xorc.portfolio.loop import Portfolio
from xorc.portfolio.state import State
from xorc.portfolio.strategy import Strategy
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter

if TYPE_CHECKING:
    from xorc.algorithms.proposals.proposal import Proposal
    from xorc.portfolio.view import View


class CountGoal:
    needs_models, is_parallel = False, True

    def is_met(self, view: View) -> bool:
        return False

    def draws_left(self, view: View, proposal: Proposal) -> float:
        """Where most draws are hits their number varies less, so fewer are needed."""
        per_hit = view.estimation.draws_per_hit(proposal)
        return view.estimation.sequence.hits_left * max(per_hit - 1, per_hit / 2)

    def hashing_factor(self, view: View) -> float:
        return 1.0

    def enumeration_price(self, view: View, found: int) -> float:
        return math.inf


def run_count(whole: Residual, is_negated: bool, job: Job, reporter: Reporter | None) -> State:
    """`is_negated` says that the formula's count is a negative multiple of that of `whole`."""
    strategy = Strategy.of(job.options, is_negated or any(min(pair) < 0 for pair in whole.weights.values()))
    state = State(CountGoal(), strategy, Decomposition.of(whole), job, reporter)
    return Portfolio(state, rows_for(OF_A_COUNT, strategy, job.options.without)).run()
