"""Run the schedule of a count until a method knows how to draw. Its prices are those of the samples asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, cast

from xorc.drawing.exact.settled import settled_pieces
from xorc.drawing.exact.shelf import KeptListing
from xorc.drawing.recipe import Piece
from xorc.drawing.table import rows_of
from xorc.engines import schedule
from xorc.engines.counting import Counting
from xorc.jobs.digits import Count
from xorc.jobs.job import Job
from xorc.jobs.options import Options
from xorc.jobs.result import Result
from xorc.process import Channel
from xorc.sat import Meter, Solver
from xorc.settle.core import Core
from xorc.settle.split import Split

if TYPE_CHECKING:
    from xorc.drawing.pricing import Pricing


class NoModel(Exception):
    pass


class Demand(NamedTuple):
    n: int
    bias: float
    independent: bool


class DrawingJob(Job):
    def __init__(
        self, whole: Core, scale: Count, demand: Demand, options: Options, result: Result, meter: Meter, caller: Channel
    ) -> None:
        super().__init__(whole, scale, options, result, meter, caller)
        self.demand = demand


def prepare(job: DrawingJob) -> list[Piece]:
    """Pieces that draw the job's formula together. Raises NoModel."""
    preparing = Preparing(job)
    pieces = preparing.run()
    if preparing.is_whole_drawn:
        return pieces
    return [*pieces, *settled_pieces(job, preparing.reduction if preparing.is_tidy else None)]


class Preparing(Counting):
    job: DrawingJob
    wants_draws = True

    def __init__(self, job: DrawingJob) -> None:
        super().__init__(job)
        self._pieces: list[Piece] | None = None
        self.listing: KeptListing | None = None
        """Of the core, if one has been started."""
        self.must_list = False
        """Whether the bias has turned out to allow no XOR at all."""
        self.is_whole_drawn = False
        """Whether the pieces draw the whole formula, settled parts and all, and not only the core."""

    def run(self) -> list[Piece]:
        schedule.run(self, rows_of(may_hash=self.job.demand.bias > 0))
        assert self._pieces is not None
        return self._pieces

    @property
    def is_done(self) -> bool:
        return self._pieces is not None

    @property
    def pricing(self) -> Pricing:
        return cast("Pricing", self.estimation)

    def new_estimation(self) -> Pricing:
        from xorc.drawing.pricing import Pricing

        return Pricing(self.job, self.split)

    def new_listing(self, solver: Solver | None) -> KeptListing:
        """Whoever asks gets the same one, so that no model is found twice."""
        self.listing = self.listing or KeptListing(self.core, self.job.meter, solver)
        return self.listing

    def adopt(self, split: Split) -> None:
        self.listing, self.must_list = None, False
        super().adopt(split)

    def finish(self, pieces: list[Piece]) -> None:
        self._pieces = pieces

    def settle(self, count: int) -> None:
        """Either no core is left, or its models have all been listed."""
        if not self.split.factor * count:
            raise NoModel
        if not self.split.parts:
            return self.finish([])
        assert self.listing is not None and self.listing.is_all
        return self.finish([Piece.of("listing", self.listing.shelf, self.core)])
