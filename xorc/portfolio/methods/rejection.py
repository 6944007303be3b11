"""Draw from the cheapest proposal on offer, and bet on how many draws are hits."""

import math
from collections.abc import Generator, Iterator

from xorc.algorithms.proposals.proposal import DrawBatch, Proposal
from xorc.portfolio.costs import Offer, spare_work
from xorc.portfolio.findings import BatchDrawn, Finding, Offered, Reported
from xorc.portfolio.method import Method, Quote
from xorc.records import NamedTuple
from xorc.runtime.trials import Runner


class RejectionTuning(NamedTuple):
    batch_work: float = 0.15
    """A batch takes at most this much work, or four times its setup if that is more."""
    polish_hits: float = 1_000
    """A batch aims at up to so many hits, for a closer estimate, where they are nearly free."""


class RejectionSampling(Method):
    """A step is a batch for each job. None is left under way, so no other bet can overtake one."""

    tuning: RejectionTuning = RejectionTuning()

    def set_up(self) -> None:
        self._runner: tuple[Proposal, Runner[int]] | None = None

    def quote(self) -> Quote | None:
        return (cheapest := self.cheapest) and Quote(finish=self.shared(self.view.sampling_price(cheapest.offer)))

    def step(self) -> Iterator[Finding]:
        offered, view = self.cheapest, self.view
        assert offered is not None
        offer, left = offered.offer, view.goal.draws_left(view, offered.offer.proposal)
        polished = self.tuning.polish_hits * self.estimation.draws_per_hit(offer.proposal)
        polished = min(polished, spare_work(self.meter) / offer.work)
        yield from self.draw(offered, max(left, polished), self._runner_for(offer))
        yield Reported({"engine": "sample"})

    def draw(self, offered: Offered, draws: float, runner: Runner[int] | None = None) -> Generator[Finding, None, int]:
        """Bet on a batch for each job, or on one in this process, and correct the offer's price. Returns the hits."""
        offer, hits = offered.offer, 0
        size = math.ceil(min(draws, max(self.tuning.batch_work, 4 * offer.setup) / offer.work))
        batches = [
            DrawBatch(size, self.job.seed())
            for _ in range(min(math.ceil(draws / size), runner.jobs if runner is not None else 1))
        ]
        with self.meter.measuring() as drawing:
            for batch in batches:
                self.view.bets.open_batch(offer.proposal.odds, size)
                if runner is not None:
                    runner.issue(batch)
            for batch in batches:
                yield BatchDrawn(found := batch.run(offer.proposal, self.meter) if runner is None else runner.collect())
                hits += found
        work = drawing.work / len(batches) - offer.setup
        if work > offer.setup:  # or else the setup hides what a draw costs
            yield offered._replace(offer=offer._replace(work=work / size))
        return hits

    @property
    def cheapest(self) -> Offered | None:
        estimation = self.estimation
        ready = [Offered(*each) for each in estimation.offers.items() if each[1].is_tried or estimation.is_trusted]
        ready = [each for each in ready if estimation.has_model and self.accepts(each.offer.proposal)]
        return min(ready, key=lambda each: self.view.sampling_price(each.offer), default=None)

    def accepts(self, proposal: Proposal) -> bool:
        return True

    def _runner_for(self, offer: Offer) -> Runner[int]:
        if self._runner is None or self._runner[0] is not offer.proposal:
            self.closing.close()
            is_slow = self.view.sampling_price(offer) > self.tuning.batch_work
            self._runner = offer.proposal, self.runner(offer.proposal, is_slow)
        return self._runner[1]
