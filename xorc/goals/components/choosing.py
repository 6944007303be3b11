"""The two methods that end a component's portfolio. Each quotes the price of a count, and only makes the choice."""

from collections.abc import Iterator

from xorc.portfolio.findings import Finding, Finished
from xorc.portfolio.method import Method, Quote
from xorc.portfolio.methods.rejection import RejectionSampling
from xorc.theory.cell_plan import TRUSTED_MODELS


class ChoosingCells(Method):
    def quote(self) -> Quote | None:
        return Quote(finish=self.view.hashing_price()) if self.estimation.is_trusted else None

    def step(self) -> Iterator[Finding]:
        yield Finished("cells")


class Confirming(RejectionSampling):
    """It draws until a few hits have confirmed the price, since a wrong guess could make the estimate endless."""

    def step(self) -> Iterator[Finding]:
        offered = self.cheapest
        assert offered is not None
        if self.estimation.sequence.found >= TRUSTED_MODELS:
            yield Finished(offered.offer)
        else:
            yield from self.draw(offered, 3 * TRUSTED_MODELS * self.estimation.draws_per_hit(offered.offer.proposal))
