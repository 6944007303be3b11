"""What the child of `sample` does: choose how to draw, say which law that gives, and send the batches."""

import math
import random
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import count

from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Row, Sampler
from xorc.algorithms.sampling.distinct import DistinctRows
from xorc.algorithms.sampling.recipe import Ingredient, SampleBatch
from xorc.algorithms.sampling.unmentioned import Unmentioned
from xorc.arithmetic.weights import whole_weights
from xorc.errors import UnsatisfiableError
from xorc.formula import Formula
from xorc.goals.samples.batches import batches, ingredients_of
from xorc.goals.samples.goal import NoModel, SampleGoal
from xorc.goals.samples.law import Law
from xorc.goals.samples.options import SampleOptions
from xorc.records import replace
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter, Turn, is_traced
from xorc.runtime.result import Result

ENDLESS_SAMPLES = 1_000
"""A run without end is prepared as for so many."""


def work(formula: Formula, options: SampleOptions, job: Job) -> None:
    """Each batch is traced as a turn."""
    drawn, last_work, last_time = 0, job.meter.work, time.monotonic()
    try:
        for news in (_distinct if options.distinct else _drawn)(formula, options, job):
            if isinstance(news, list) and is_traced():
                progress = f"{(drawn := drawn + len(news))}{'' if options.n is None else f' of {options.n}'}"
                job.caller.send(Turn("draw", progress, job.meter.work - last_work, time.monotonic() - last_time))
            last_work, last_time = job.meter.work, time.monotonic()
            job.caller.send(news)
    except NoModel:
        raise no_model("cannot sample", formula) from None


def no_model(failure: str, formula: Formula) -> UnsatisfiableError:
    weighing = " with a weight above 0" * formula.may_hide_models
    return UnsatisfiableError(f"{failure}: the formula has no model{weighing}")


def _drawn(formula: Formula, options: SampleOptions, job: Job) -> Generator[Law | list[Row], None, None]:
    unmentioned, n = Unmentioned(formula), ENDLESS_SAMPLES if options.n is None else options.n
    plain, weights, scale = whole_weights(unmentioned.rest)
    if not scale:
        raise NoModel
    reporter = Reporter(job, Result.unknown(job.options, replace(unmentioned.rest, warnings=formula.warnings)), scale)
    goal = SampleGoal(n, options.bias, options.independent)
    ingredients = ingredients_of(Residual(plain, weights), goal, job, reporter)
    yield _law(formula, options, ingredients, unmentioned)
    rng = random.Random(job.seed() if unmentioned.counted else 0)
    draws = None if options.distinct else options.n
    for rows in batches(plain, ingredients, draws, job, SampleBatch, unmentioned.counted):
        yield [unmentioned.filled(row, rng) for row in rows] if unmentioned.counted else rows


def _distinct(formula: Formula, options: SampleOptions, job: Job) -> Iterator[Law | list[Row]]:
    """Drop the repeats. Once nearly all draws are repeats, list the other models, or else draw from them alone."""
    distinct = DistinctRows(formula, math.inf if options.n is None else options.n)
    for round_ in count(1):
        part = job.part(job.meter, delta=options.delta / (round_ * (round_ + 1)))
        with closing(_drawn(distinct.rest, options, part)) as draws:
            for news in draws:
                yield news if isinstance(news, Law) else distinct.new_among(news)
                if not distinct.lacking:
                    return
                if distinct.is_stalled:
                    break
        if (last := distinct.all_others(job.rng, job.meter)) is not None:
            yield last
            return


def _law(formula: Formula, options: SampleOptions, ingredients: Sequence[Ingredient], unmentioned: Unmentioned) -> Law:
    methods = {ingredient.method for ingredient in ingredients} | ({"free variables"} if unmentioned.counted else set())
    hashed = [ingredient.sampler for ingredient in ingredients if not isinstance(ingredient.sampler, Sampler)]
    bias = max(options.bias if hashed else 0.0, math.fsum(ingredient.bias for ingredient in ingredients))
    return Law(
        weighted=bool(formula.weights),
        bias=bias,
        delta=options.delta if bias else 0.0,
        independent=not options.distinct and all(each.picks == 1 for each in hashed),
        methods=tuple(sorted(methods)) or ("one model",),
        assumed_distance=formula.assumed_distance if hashed else None,
        distinct=options.distinct,
    )
