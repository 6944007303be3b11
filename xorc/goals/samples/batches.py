"""Choose how to draw each component, and then draw in batches, which come in the order issued."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from itertools import count, islice
from typing import TypeVar

from xorc import prices
from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.residual import MOST_ENTRIES, Residual
from xorc.algorithms.sampling.columns import Columns, Sampler, columns_of
from xorc.algorithms.sampling.free import FreeVariables
from xorc.algorithms.sampling.recipe import Ingredient, Recipe, ingredient_for, renamed
from xorc.formula import Formula
from xorc.goals.samples.goal import SampleGoal, prepare
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter
from xorc.runtime.trials import Trial

Drawn = TypeVar("Drawn")

BATCH_WORK = 0.5
"""A batch of samples takes about this much work at most, so that results flow and a stopped run loses little."""
BATCH_SAMPLES = 4096
"""The most samples in a batch, which is what bounds the memory of a long run."""


def ingredients_of(whole: Residual, goal: SampleGoal, job: Job, reporter: Reporter) -> Sequence[Ingredient]:
    """Raises NoModel."""
    formula, prepared = whole.formula, prepare(goal, Decomposition.of(whole), job, reporter)
    ingredients, free = [*prepared.ingredients], [each for each in formula.counted if each not in formula.mentioned]
    if not prepared.is_whole and (free := [*free, *prepared.free]):
        sampler, work = FreeVariables(free, whole.weights), prices.BIT_WORK * len(free)
        ingredients.append(Ingredient("free variables", sampler, dict(zip(free, free)), work))
    return ingredients + [ingredient_for(each, job.meter) for each in prepared.counted if each.residual.formula.counted]


def batches(
    formula: Formula,
    ingredients: Sequence[Ingredient],
    n: int | None,
    job: Job,
    trial: Callable[[int, Columns, int], Trial[Drawn]],
    unmentioned: int = 0,
) -> Generator[Drawn, None, None]:
    """For n samples, or without end. The caller adds so many `unmentioned` variables to each."""
    exact, hashed, total = [], [], math.inf if n is None else n
    literals = len(formula.clauses.flat) + formula.variables + 1
    in_batch, in_cells = prices.ENTRY_WORK * literals, 0.0
    with ExitStack() as closing:
        for _, sampler, origins, work, *_ in ingredients:
            if isinstance(sampler, Sampler):
                exact.append((sampler, origins))
                in_batch += work
            else:
                cells = closing.enter_context(job.runner(sampler.hashed, (n or 0) * work > BATCH_WORK))
                hashed.append((sampler.rows(total, cells, job.seed()), sampler.hashed.reported or (), origins))
                in_cells += work
        runner = closing.enter_context(job.runner(Recipe(formula, exact), (n or 0) * in_batch > BATCH_WORK))
        depth = runner.jobs if in_batch > in_cells else 1  # a batch that is ready should not wait for slow cells
        setup = prices.PASS_WORK * literals + sum(ingredient.setup for ingredient in ingredients)
        for size in _sizes(n, in_batch + in_cells, setup, formula.variables + unmentioned, depth):
            given: Columns = {}
            for rows, variables, origins in hashed:
                given |= renamed(columns_of(list(islice(rows, size)), variables), origins)
            runner.issue(trial(size, given, job.seed()))
            if len(runner) >= depth:
                yield runner.collect()
        while len(runner):
            yield runner.collect()


def _sizes(n: int | None, work: float, setup: float, variables: int, jobs: int) -> Iterator[int]:
    """They depend on no finding, so neither the law nor a repeated run depends on where batches run."""
    most = max(min(BATCH_SAMPLES, MOST_ENTRIES // (variables + 1), math.ceil(max(BATCH_WORK, 4 * setup) / work)), 1)
    if n is None:  # the first samples should come at once, in case few are wanted
        return (min(16 << min(at, 16), most) for at in count())
    if n * work > BATCH_WORK:
        most = max(min(most, n // jobs), 1)
    parts = -(-n // most)
    return ((n + at) // parts for at in range(parts - 1, -1, -1))
