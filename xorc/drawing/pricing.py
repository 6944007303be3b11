"""What is known of a core's count, with the prices of drawing n samples in place of those of finishing a count."""

import math
from typing import NamedTuple

from xorc.drawing.preparing import DrawingJob
from xorc.engines.estimation import Estimation, Source
from xorc.settle.split import Split

PICKED_SHARE = 0.7
"""A cell serves as many samples as this share of its likely size, so that it seldom has too few models."""
USEFUL_PICKS = 128
"""Cells are made larger than the bias needs if that lets them serve more samples, up to so many."""

_WIDEST_BITS = 200


class CellSize(NamedTuple):
    """A cell has about 2^−rows of the core's count, which should be `models`, and serves `picks` samples."""

    rows: float
    models: float
    picks: int


class Pricing(Estimation):
    def __init__(self, job: DrawingJob, split: Split) -> None:
        super().__init__(job, split)
        self.demand = job.demand

    @property
    def lower_bits(self) -> float:
        """The count is at least 2 to this power, except with probability δ."""
        return min(max(self.tally.evidence.lower, math.log2(self.tally.seen)), self.guess_bits)

    def samples_left(self, source: Source) -> float:
        return (self.demand.n + 1) * self.samples_per_hit(source)

    def hashing_price(self, spent: float = 0.0) -> float:
        """Of a cell to bet on, which should bring the lower bound to within a bit of the guess, and then the picks."""
        return super().hashing_price(spent) + self.picking_price(max(self.lower_bits, self.guess_bits - 1))

    def picking_price(self, lower_bits: float) -> float:
        _, models, picks = self.cell_size(self.most_rows(lower_bits) if self.demand.bias else 0, lower_bits)
        return math.ceil(self.demand.n / picks) * (models * self.cell_model_work + math.sqrt(models) * self.proof_work)

    def most_rows(self, lower_bits: float) -> float:
        """Roughly what the bias allows, and fewer where larger cells are of use."""
        picks = 1 if self.demand.independent else max(min(self.demand.n, USEFUL_PICKS), 1)
        for_picks = (lower_bits + self.guess_bits) / 2 - math.log2(picks / PICKED_SHARE)
        return min(lower_bits + math.log2(self.demand.bias) - 0.5, for_picks)

    def cell_size(self, rows: float, lower_bits: float) -> CellSize:
        models, least = (math.exp2(min(bits - rows, _WIDEST_BITS)) for bits in (self.guess_bits, lower_bits))
        picks = 1 if self.demand.independent else round(PICKED_SHARE * math.sqrt(models * least))
        return CellSize(rows, models, max(min(picks, self.demand.n), 1))
