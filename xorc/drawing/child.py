"""What the child does: choose how to draw, say which law that gives, and send batches in the order issued."""

import math
import random
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice

from xorc import prices
from xorc.drawing.columns import Columns, Drawer, Row, columns_of
from xorc.drawing.law import Law
from xorc.drawing.options import SampleOptions
from xorc.drawing.preparing import Demand, DrawingJob, NoModel, prepare
from xorc.drawing.recipe import Batch, Piece, Recipe, renamed
from xorc.drawing.unmentioned import Unmentioned
from xorc.engines.trace import Turn, is_traced
from xorc.errors import UnsatisfiableError
from xorc.formula import Formula
from xorc.jobs.options import MAX_JOBS
from xorc.jobs.result import Result
from xorc.process import Channel
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.weights import whole_weights

BATCH_WORK = 0.5
"""A batch of samples takes about this much work at most, so that results flow and a stopped run loses little."""
BATCH_SAMPLES = 4096
"""The most samples in a batch, which is what bounds the memory of a long run."""
BATCH_VALUES = 1 << 24
"""The most samples times variables in a batch."""


def work(formula: Formula, options: SampleOptions, meter: Meter, caller: Channel) -> None:
    if options.scheduler is not None:
        from xorc.jobs.cluster import connect, threads_of

        with connect(options.scheduler) as client:  # a wrong address fails before anything is printed
            options = replace(options, jobs=options.jobs or min(threads_of(client), MAX_JOBS))
        caller.send(options.jobs)
    unmentioned = Unmentioned(formula)
    plain, weights, scale = whole_weights(unmentioned.rest)
    counting, demand = options.for_counting(), Demand(options.n, options.bias, options.independent)
    known = Result.unknown(counting, replace(unmentioned.rest, warnings=formula.warnings))
    job = DrawingJob(Core(plain, weights), scale, demand, counting, known, meter, caller)
    try:
        if not scale:
            raise NoModel
        pieces = prepare(job)
    except NoModel:
        weighing = " with a weight above 0" * formula.may_hide_models
        raise UnsatisfiableError(f"cannot sample: the formula has no model{weighing}") from None
    caller.send(_law(formula, options, pieces, unmentioned))
    with ExitStack() as closing:
        _send_batches(job, pieces, unmentioned, closing)


def _law(formula: Formula, options: SampleOptions, pieces: Sequence[Piece], unmentioned: Unmentioned) -> Law:
    methods = {piece.method for piece in pieces} | ({"free variables"} if unmentioned.counted else set())
    hashed = [piece.drawer for piece in pieces if not isinstance(piece.drawer, Drawer)]
    bias = max(options.bias if hashed else 0.0, math.fsum(piece.bias for piece in pieces))
    return Law(
        weighted=bool(formula.weights),
        bias=bias,
        delta=options.delta if bias else 0.0,
        independent=all(each.picks == 1 for each in hashed),
        methods=tuple(sorted(methods)) or ("one model",),
        assumed_distance=formula.assumed_distance if hashed else None,
    )


def _send_batches(job: DrawingJob, pieces: Sequence[Piece], unmentioned: Unmentioned, closing: ExitStack) -> None:
    n, outlet, exact, hashed = job.demand.n, _Outlet(job, unmentioned), [], []
    literals = len(job.formula.clauses.flat) + job.formula.variables + 1
    in_batch, in_cells = prices.COMPLETION_WORK * literals, 0.0
    for _, drawer, origins, work, *_ in pieces:
        if isinstance(drawer, Drawer):
            exact.append((drawer, origins))
            in_batch += work
        else:
            cells = closing.enter_context(job.runner(drawer.subject, n * work > BATCH_WORK))
            hashed.append((drawer.rows(n, cells, job.seed()), drawer.subject.reported or (), origins))
            in_cells += work
    runner = closing.enter_context(job.runner(Recipe(job.formula, exact), n * in_batch > BATCH_WORK))
    depth = runner.jobs if in_batch > in_cells else 1  # a batch that is ready should not wait for slow cells
    setup = prices.COMPLETION_SETUP_WORK * literals + sum(piece.setup for piece in pieces)
    for size in _sizes(n, in_batch + in_cells, setup, job.formula.variables + unmentioned.counted, depth):
        given: Columns = {}
        for rows, variables, origins in hashed:
            given |= renamed(columns_of(list(islice(rows, size)), variables), origins)
        runner.issue(Batch(size, job.seed(), given))
        if len(runner) >= depth:
            outlet.send(runner.collect())
    while len(runner):
        outlet.send(runner.collect())


class _Outlet:
    """It sends the batches, and traces each as a turn."""

    def __init__(self, job: DrawingJob, unmentioned: Unmentioned) -> None:
        self._job, self._drawn, self._unmentioned = job, 0, unmentioned
        self._rng = random.Random(job.seed() if unmentioned.counted else 0)
        self._work, self._time = job.meter.work, time.monotonic()

    def send(self, rows: list[Row]) -> None:
        job, now = self._job, time.monotonic()
        self._drawn += len(rows)
        if is_traced():
            reason = f"{self._drawn} of {job.demand.n}"
            job.caller.send(Turn("draw", reason, job.meter.work - self._work, now - self._time))
            job.update(stage="drawing")
        job.caller.send(
            [self._unmentioned.filled(row, self._rng) for row in rows] if self._unmentioned.counted else rows
        )
        self._work, self._time = job.meter.work, now


def _sizes(n: int, work: float, setup: float, variables: int, jobs: int) -> Iterator[int]:
    """They depend on no finding, so neither the law nor a repeated run depends on where batches run."""
    most = min(BATCH_SAMPLES, BATCH_VALUES // (variables + 1), math.ceil(max(BATCH_WORK, 4 * setup) / work))
    if n * work > BATCH_WORK:
        most = min(most, n // jobs)
    batches = -(-n // max(most, 1))
    return ((n + at) // batches for at in reversed(range(batches)))
