"""Give each independent part a schedule of its own. Drawn together, their misses would multiply."""

from dataclasses import replace

from xorc.drawing.columns import Drawer
from xorc.drawing.preparing import DrawingJob, Preparing, prepare
from xorc.drawing.recipe import Piece, declared_of
from xorc.engines.method import DUE, Method, Quote
from xorc.jobs.result import Result
from xorc.sat import Meter
from xorc.settle.core import Core


class Parts(Method):
    """Total variations add up, and so do chances of failure. A part drawn exactly leaves its share to the rest."""

    count: Preparing

    def quote(self) -> Quote | None:
        return DUE if len(self.count.split.parts) > 1 else None

    def step(self) -> None:
        job, parts = self.count.job, self.count.split.parts
        pieces: list[Piece] = []
        left = 1.0
        for at, part in enumerate(parts):
            share = left / (len(parts) - at)
            demand = job.demand._replace(bias=share * job.demand.bias)
            options = replace(job.options, delta=share * job.options.delta, seed=job.seed())
            meter = Meter(job.meter.deadline)  # its helpers get no share of the work on other parts
            own = prepare(DrawingJob(_as_whole(part), 1, demand, options, Result.unknown(options), meter, job.caller))
            job.meter.spend(meter.work, meter.calls)
            pieces += (piece.within(part) for piece in own)
            left -= 0 if all(isinstance(piece.drawer, Drawer) for piece in own) else share
        self.count.finish(pieces)


def _as_whole(part: Core) -> Core:
    """A whole formula has weights on counted variables only."""
    return Core(replace(part.formula, projection=tuple(declared_of(part))), part.weights)
