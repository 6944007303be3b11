"""What is known of a core's count, with the prices of drawing n samples in place of those of finishing a count."""

import math

from xorc.drawing.preparing import DrawingJob
from xorc.engines.estimation import Estimation, Source
from xorc.settle.split import Split
from xorc.theory.bets import FAR_BITS
from xorc.theory.bias import least_mean
from xorc.theory.cell_plan import LARGEST_CELL_MODELS

PICKED_SHARE = 0.8
"""A cell serves as many samples as this share of its likely size, so that it seldom has too few models."""


class Pricing(Estimation):
    """A cell of `rows` has 2^−rows of the core's count. That need not be a whole number: copies add to the count."""

    def __init__(self, job: DrawingJob, split: Split) -> None:
        super().__init__(job, split)
        self.demand = job.demand

    @property
    def lower_bits(self) -> float:
        """The count is at least 2 to this power, except with probability δ."""
        return min(max(self.tally.evidence.lower, math.log2(self.tally.seen)), self.guess_bits)

    def samples_left(self, source: Source) -> float:
        return (self.demand.n + 1) * self.samples_per_hit(source)

    def hashing_price(self, cells_work: float | None = None) -> float:
        """Of a cell to bet on, which should bring the lower bound to within a bit of the guess, and then the picks.

        If that cell proves dearer than was thought, so will theirs.
        """
        picks = self.picking_price(max(self.lower_bits, self.guess_bits - 1))
        return super().hashing_price(cells_work) * (1 + picks / self.cells_price)

    def picking_price(self, lower_bits: float) -> float:
        """With no bias to spend, the only cell is the whole formula."""
        if not self.demand.bias:
            return self.price_of(0)
        return self.price_of(self.cheapest_rows(lower_bits - math.log2(least_mean(self.demand.bias)) - 0.5))

    def cheapest_rows(self, most_rows: float) -> float:
        """Cells are made larger than the bias needs where that spares enough of them."""
        choices = [most_rows]
        while self._models(choices[-1] - 1) < LARGEST_CELL_MODELS:
            choices.append(choices[-1] - 1)
        return min(choices, key=self.price_of)

    def price_of(self, rows: float) -> float:
        models = self._models(rows)
        each = max(models * self.cell_model_work + math.sqrt(models) * self.proof_work, self.least_hashing)
        return max(math.ceil(self.demand.n / self.picks(rows)), 1) * each

    def picks(self, rows: float) -> int:
        """They are spread evenly over the cells."""
        most = 1 if self.demand.independent else max(round(PICKED_SHARE * self._models(rows)), 1)
        return -(-self.demand.n // -(-self.demand.n // most)) if self.demand.n else 1

    def _models(self, rows: float) -> float:
        return math.exp2(min(self.guess_bits - rows, FAR_BITS))
