"""What the child does: choose how to draw, say which law that gives, and send batches in the order issued."""

import math
import random
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice

from xorc import prices
from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.residual import MOST_ENTRIES, Residual
from xorc.algorithms.sampling.columns import Columns, Row, Sampler, columns_of
from xorc.algorithms.sampling.free import FreeVariables
from xorc.algorithms.sampling.recipe import Ingredient, Recipe, SampleBatch, ingredient_for, renamed
from xorc.algorithms.sampling.unmentioned import Unmentioned
from xorc.arithmetic.weights import whole_weights
from xorc.errors import UnsatisfiableError
from xorc.formula import Formula
from xorc.goals.samples.goal import NoModel, SampleGoal, prepare
from xorc.goals.samples.law import Law
from xorc.goals.samples.options import SampleOptions
from xorc.process import Channel
from xorc.runtime.job import Job
from xorc.runtime.options import MAX_JOBS
from xorc.runtime.reporter import Reporter, Turn, is_traced
from xorc.runtime.result import Result
from xorc.sat import Meter

BATCH_WORK = 0.5
"""A batch of samples takes about this much work at most, so that results flow and a stopped run loses little."""
BATCH_SAMPLES = 4096
"""The most samples in a batch, which is what bounds the memory of a long run."""


def work(formula: Formula, options: SampleOptions, meter: Meter, caller: Channel, tunings: Sequence[object]) -> None:
    if options.scheduler is not None:
        from xorc.runtime.cluster import connect, threads_of

        with connect(options.scheduler) as client:  # a wrong address fails before anything is printed
            options = replace(options, jobs=options.jobs or min(threads_of(client), MAX_JOBS))
        caller.send(options.jobs)
    unmentioned = Unmentioned(formula)
    plain, weights, scale = whole_weights(unmentioned.rest)
    counting = options.for_counting()
    job = Job(counting, meter, caller)
    reporter = Reporter(job, Result.unknown(counting, replace(unmentioned.rest, warnings=formula.warnings)), scale)
    try:
        if not scale:
            raise NoModel
        ingredients = _ingredients(Residual(plain, weights), options, job, reporter, tunings)
    except NoModel:
        weighing = " with a weight above 0" * formula.may_hide_models
        raise UnsatisfiableError(f"cannot sample: the formula has no model{weighing}") from None
    caller.send(_law(formula, options, ingredients, unmentioned))
    with ExitStack() as closing:
        _send_batches(plain, ingredients, _Outlet(options.n, job, reporter, unmentioned), closing)


def _ingredients(
    whole: Residual, options: SampleOptions, job: Job, reporter: Reporter, tunings: Sequence[object]
) -> Sequence[Ingredient]:
    goal, formula = SampleGoal(options.n, options.bias, options.independent), whole.formula
    prepared = prepare(goal, Decomposition.of(whole), job, reporter, tunings)
    ingredients, free = [*prepared.ingredients], [each for each in formula.counted if each not in formula.mentioned]
    if not prepared.is_whole and (free := [*free, *prepared.free]):
        sampler, work = FreeVariables(free, whole.weights), prices.BIT_WORK * len(free)
        ingredients.append(Ingredient("free variables", sampler, dict(zip(free, free)), work))
    return ingredients + [ingredient_for(each, job.meter) for each in prepared.counted if each.residual.formula.counted]


def _law(formula: Formula, options: SampleOptions, ingredients: Sequence[Ingredient], unmentioned: Unmentioned) -> Law:
    methods = {ingredient.method for ingredient in ingredients} | ({"free variables"} if unmentioned.counted else set())
    hashed = [ingredient.sampler for ingredient in ingredients if not isinstance(ingredient.sampler, Sampler)]
    bias = max(options.bias if hashed else 0.0, math.fsum(ingredient.bias for ingredient in ingredients))
    return Law(
        weighted=bool(formula.weights),
        bias=bias,
        delta=options.delta if bias else 0.0,
        independent=all(each.picks == 1 for each in hashed),
        methods=tuple(sorted(methods)) or ("one model",),
        assumed_distance=formula.assumed_distance if hashed else None,
    )


def _send_batches(formula: Formula, ingredients: Sequence[Ingredient], outlet: "_Outlet", closing: ExitStack) -> None:
    n, job, exact, hashed = outlet.n, outlet.job, [], []
    literals = len(formula.clauses.flat) + formula.variables + 1
    in_batch, in_cells = prices.ENTRY_WORK * literals, 0.0
    for _, sampler, origins, work, *_ in ingredients:
        if isinstance(sampler, Sampler):
            exact.append((sampler, origins))
            in_batch += work
        else:
            cells = closing.enter_context(job.runner(sampler.hashed, n * work > BATCH_WORK))
            hashed.append((sampler.rows(n, cells, job.seed()), sampler.hashed.reported or (), origins))
            in_cells += work
    runner = closing.enter_context(job.runner(Recipe(formula, exact), n * in_batch > BATCH_WORK))
    depth = runner.jobs if in_batch > in_cells else 1  # a batch that is ready should not wait for slow cells
    setup = prices.PASS_WORK * literals + sum(ingredient.setup for ingredient in ingredients)
    for size in _sizes(n, in_batch + in_cells, setup, formula.variables + outlet.unmentioned.counted, depth):
        given: Columns = {}
        for rows, variables, origins in hashed:
            given |= renamed(columns_of(list(islice(rows, size)), variables), origins)
        runner.issue(SampleBatch(size, job.seed(), given))
        if len(runner) >= depth:
            outlet.send(runner.collect())
    while len(runner):
        outlet.send(runner.collect())


class _Outlet:
    """It sends the batches, and traces each as a turn."""

    def __init__(self, n: int, job: Job, reporter: Reporter, unmentioned: Unmentioned) -> None:
        self.n, self.job, self.unmentioned, self._reporter, self._drawn = n, job, unmentioned, reporter, 0
        self._rng = random.Random(job.seed() if unmentioned.counted else 0)
        self._work, self._time = job.meter.work, time.monotonic()

    def send(self, rows: list[Row]) -> None:
        work, now = self.job.meter.work, time.monotonic()
        self._drawn += len(rows)
        if is_traced():
            turn = Turn("draw", f"{self._drawn} of {self.n}", work - self._work, now - self._time)
            self._reporter.update(turn, stage="drawing")
        if self.unmentioned.counted:
            rows = [self.unmentioned.filled(row, self._rng) for row in rows]
        self._reporter.send(rows)
        self._work, self._time = work, now


def _sizes(n: int, work: float, setup: float, variables: int, jobs: int) -> Iterator[int]:
    """They depend on no finding, so neither the law nor a repeated run depends on where batches run."""
    most = min(BATCH_SAMPLES, MOST_ENTRIES // (variables + 1), math.ceil(max(BATCH_WORK, 4 * setup) / work))
    if n * work > BATCH_WORK:
        most = min(most, n // jobs)
    batches = -(-n // max(most, 1))
    return ((n + at) // batches for at in reversed(range(batches)))
