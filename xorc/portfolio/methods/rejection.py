"""Draw from the cheapest proposal on offer, and bet on how many draws are hits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, NamedTuple

from xorc.algorithms.proposals.proposal import DrawBatch, Proposal
from xorc.portfolio.costs import Offer, spare_work
from xorc.portfolio.findings import (
    BatchDrawn,
    Finding,
    Offered,
    Reported,
)
from xorc.portfolio.method import Method, Quote, Tools

if TYPE_CHECKING:
    from xorc.portfolio.view import View
    from xorc.runtime.workers import Runner


class RejectionTuning(NamedTuple):
    batch_work: float = 0.15
    """A batch takes at most this much work, or four times its setup if that is more."""
    polish_hits: float = 1_000
    """A batch aims at up to so many hits, for a closer estimate, where they are nearly free."""


class RejectionSampling(Method):
    """A step is a batch for each job. None is left under way, so no other bet can overtake one."""

    def __init__(self, view: View, tools: Tools) -> None:
        super().__init__(view, tools)
        self._tuning = tools.tuning(RejectionTuning())
        self._runner: tuple[Proposal, Runner[int]] | None = None
        self._closing = tools.closing.enter_context(ExitStack())

    def quote(self) -> Quote | None:
        return (cheapest := self.cheapest()) and Quote(
            finish=self.tools.shared(self.view.sampling_price(cheapest.offer))
        )

    def step(self) -> Iterator[Finding]:
        cheapest = self.cheapest()
        assert cheapest is not None
        offer, view = cheapest.offer, self.view
        runner, left = self._runner_for(offer), view.goal.draws_left(view, offer.proposal)
        polished = self._tuning.polish_hits * self.estimation.draws_per_hit(offer.proposal)
        size = self.size_for(max(left, min(polished, spare_work(self.meter) / offer.work)), offer)
        batches = min(math.ceil(left / size), runner.jobs)
        for _ in range(batches):
            self.bets.open_batch(offer.proposal.odds, size)
            runner.issue(DrawBatch(size, self.job.seed()))
        with self.meter.measuring() as drawing:
            for _ in range(batches):
                yield BatchDrawn(runner.collect())
        work = max(drawing.work / batches - offer.setup, 0) / size
        yield cheapest._replace(offer=offer._replace(work=work or offer.work))
        yield Reported({"engine": "sample"})

    def cheapest(self) -> Offered | None:
        estimation = self.estimation
        ready = [Offered(*each) for each in estimation.offers.items() if each[1].is_tried or estimation.is_trusted]
        ready = [each for each in ready if estimation.has_model and self.accepts(each.offer.proposal)]
        return min(ready, key=lambda each: self.view.sampling_price(each.offer), default=None)

    def accepts(self, proposal: Proposal) -> bool:
        return True

    def size_for(self, draws: float, offer: Offer) -> int:
        return math.ceil(min(draws, max(self._tuning.batch_work, 4 * offer.setup) / offer.work))

    def _runner_for(self, offer: Offer) -> Runner[int]:
        if self._runner is None or self._runner[0] is not offer.proposal:
            self._closing.close()
            is_slow = self.view.sampling_price(offer) > self._tuning.batch_work
            self._runner = offer.proposal, self.tools.runner(offer.proposal, is_slow, self._closing)
        return self._runner[1]
