"""Give each independent part a schedule of its own. Drawn together, their misses would multiply."""

from dataclasses import replace

from xorc.drawing.columns import Drawer
from xorc.drawing.preparing import DrawingJob, Preparing
from xorc.drawing.recipe import Piece
from xorc.engines.method import DUE, Method, Quote
from xorc.jobs.result import Result
from xorc.sat import Meter


class Parts(Method):
    """Total variations add up, and so do chances of failure.

    A part that is drawn exactly leaves its share of the bias to the rest, but not its δ, which it has bet with.
    """

    count: Preparing

    def quote(self) -> Quote | None:
        return DUE if len(self.count.split.parts) > 1 else None

    def step(self) -> None:
        pieces: list[Piece] = []
        left, parts = 1.0, len(self.count.split.parts)
        for at in range(parts):
            part = self._part(at, share := left / (parts - at))
            pieces += (own := part.run())
            self.meter.spend(part.job.meter.work, part.job.meter.calls)
            left -= share if any(piece.bias or not isinstance(piece.drawer, Drawer) for piece in own) else 0
        self.count.finish(pieces)

    def _part(self, at: int, share: float) -> Preparing:
        count, job = self.count, self.count.job
        demand = job.demand._replace(bias=share * job.demand.bias)
        options = replace(job.options, delta=job.options.delta / len(count.split.parts), seed=job.seed())
        meter = Meter(job.meter.deadline)  # its helpers get no share of the work on other parts
        part = Preparing(
            DrawingJob(count.split.parts[at], 1, demand, options, Result.unknown(options), meter, job.caller)
        )
        part.is_tidy, part.is_supported, part.is_glanced = True, count.is_supported, count.is_glanced
        part.reduction = count.reduction.only(at, meter)
        part.adopt(part.reduction.split)
        return part
