"""What the child of `marginals` does: prove the backbone, count exactly what it can, and sample the rest."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from xorc import prices
from xorc.algorithms.decomposition import with_defined
from xorc.algorithms.marginals.backbone import backbone
from xorc.algorithms.marginals.exact import ExactMarginals
from xorc.algorithms.marginals.share import CORE, DEAD, Shares
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Sampler
from xorc.algorithms.sampling.model_list import ModelList
from xorc.algorithms.sampling.recipe import Ingredient, TallyBatch
from xorc.arithmetic.weights import whole_weights
from xorc.errors import InputError
from xorc.formula import Clauses, Formula
from xorc.goals.marginals.tally import Tally, samples_for
from xorc.goals.samples.batches import batches, ingredients_of
from xorc.goals.samples.child import no_model
from xorc.goals.samples.goal import SampleGoal
from xorc.records import NamedTuple, replace
from xorc.runtime.job import Job
from xorc.runtime.reporter import Reporter
from xorc.runtime.result import Result
from xorc.sat.portfolio import SolverPortfolio

FAILURE = "cannot give marginals"
BIAS_SHARE = 1 / 3
"""Of the error, for the bias of hashed samples. Cells grow as it falls, and their number as it rises."""
PREPARING_RISK = 0.1
"""This share of δ goes to the lower bound on the count, which the bias rests on."""
SEARCH_SHARE = 0.25
"""Of the price of the samples, for a longer exact search that may spare them."""


class Update(NamedTuple):
    """New shares, and fields of the result. The `undefined` variables get no row."""

    shares: Shares
    fields: dict[str, Any]
    undefined: frozenset[int] = frozenset()


def work(formula: Formula, variables: set[int], error: float, job: Job) -> None:
    for update in _updates(formula, variables, error, job):
        job.caller.send(update)


def _updates(formula: Formula, variables: set[int], error: float, job: Job) -> Iterator[Update]:
    plain, weights, scale = whole_weights(formula)
    yield Update({}, {"stage": "proving core and dead"})
    if not (scale and (solver := SolverPortfolio(plain, job.meter)).solve()):
        raise no_model(FAILURE, formula)
    if hidden := variables.difference(plain.counted):  # to count one that is defined changes no other share
        undefined = frozenset(hidden.difference(with_defined(Residual(plain, weights), job.meter).determined))
        plain = replace(plain, projection=tuple(sorted({*plain.counted, *hidden - undefined})))
        variables = variables - undefined
        yield Update({}, {}, undefined)
    units = []
    for literal in backbone(solver, sorted(variables & plain.mentioned)):
        units.append(literal)
        yield Update({literal: CORE, -literal: DEAD}, {})
    yield Update({}, {"has_backbone": True, "stage": "counting exactly"})
    whole = Residual(replace(plain, clauses=plain.clauses + Clauses.of([each] for each in units)), weights)
    if variables := variables.difference(map(abs, units)):
        yield from _of_the_rest(whole, variables, error, job)
    yield Update({}, {"complete": True})


def _of_the_rest(whole: Residual, variables: set[int], error: float, job: Job) -> Iterator[Update]:
    options, exact = job.options, ExactMarginals(whole, variables, job.meter)
    if is_exact_on := "exact" not in options.without:
        exact.search(options.search_steps)
        exact.eliminate()
    yield Update(exact.shares, {"stage": "preparing to sample"})
    if not (left := variables - exact.shares.keys()):
        return
    preparing = job.part(job.meter, delta=options.delta * PREPARING_RISK)
    delta = options.delta - preparing.options.delta
    goal = SampleGoal(samples_for(len(left), error, delta), BIAS_SHARE * error, independent=True)
    ingredients = ingredients_of(whole, goal, preparing, Reporter(preparing, Result.unknown(options)))
    if is_exact_on:
        _try_harder(exact, ingredients, goal.n, options.search_steps)
        yield Update(exact.shares, {})
    if left := variables - exact.shares.keys():
        is_hashed = not all(isinstance(each.sampler, Sampler) for each in ingredients)
        yield Update({}, {"assumed_distance": whole.formula.assumed_distance if is_hashed else None})
        tally = Tally(sorted(left), error, delta, _bias(ingredients, goal.bias * is_hashed, error))
        yield from _sampled(whole.formula, ingredients, tally, preparing)


def _try_harder(exact: ExactMarginals, ingredients: Sequence[Ingredient], n: int, first_steps: int) -> None:
    """The portfolio has shown what the samples would cost, and whether a component has few models."""
    if lists := [len(each.sampler.rows) for each in ingredients if isinstance(each.sampler, ModelList)]:
        exact.enumerate(max(lists))
    price = n * sum(each.work for each in ingredients)
    if (steps := SEARCH_SHARE * price / prices.PYTHON_WORK / max(exact.components_left, 1)) > 2 * first_steps:
        exact.search(int(steps))


def _bias(ingredients: Sequence[Ingredient], of_hashing: float, error: float) -> float:
    """Components that are hashed or lose models share one bias."""
    bias = max(of_hashing, math.fsum(each.bias for each in ingredients))
    bias += math.fsum(each.rounding for each in ingredients)
    if bias > 2 * BIAS_SHARE * error:
        raise InputError(f"{FAILURE} within {error:g}: rounding may move this formula's samples by {bias:.1g}")
    return bias


def _sampled(formula: Formula, ingredients: Sequence[Ingredient], tally: Tally, job: Job) -> Iterator[Update]:
    places = {variable: at for at, variable in enumerate(formula.counted)}
    with closing(batches(formula, ingredients, tally.needed, job, TallyBatch)) as drawn:
        for size, hits in drawn:
            if shares := tally.add(size, [hits[places[variable]] for variable in tally.variables]):
                yield Update(shares, {"samples": tally.samples})
            yield Update({}, {"stage": f"drawing {tally.samples} of {tally.needed}"})
            if tally.is_done:
                return
