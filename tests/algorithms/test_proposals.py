"""An bound never lies below the count, and its samples are hits exactly as often as the bets assume."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.buckets.network import network_of
from xorc.algorithms.buckets.plan import TableLimits, plan_buckets
from xorc.algorithms.buckets.weighted import WeightedMiniBuckets
from xorc.algorithms.proposals.buckets import BucketProposal
from xorc.algorithms.proposals.checker import Checker
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo, biased_bits
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.algorithms.residual import Residual
from xorc.arithmetic.weights import weight_of, whole_weights
from xorc.sat import Meter

from laws import models_of
from reference import brute_models, brute_weight, solver_models
from steering import reprice
from strategies import formulas, weighted_formulas


def bounds(residual, axes, passes):
    network = network_of(residual.widened(), residual.weights)
    plan = plan_buckets(network, TableLimits(axes, 10**7, 10**7), Meter(), by_fill=axes % 2 == 0)
    elimination = WeightedMiniBuckets(residual.weights, plan)
    return plan, [elimination.tightened(Meter()) for _ in range(passes)]


def chance_of(model, formula, plan, bound):
    """The product of the conditionals, in bits, over all ways to give values to the links and names."""
    groups = [group for bucket in plan.buckets[plan.hidden :] for group in bucket]
    known = dict(zip(formula.counted, model))
    others = sorted({group.axes[0] for group in groups} - known.keys())
    logs = []
    for values in product((0, 1), repeat=len(others)):
        every = known | dict(zip(others, values))
        logs.append(sum(bound.conditionals[group][tuple(every[axis] for axis in group.axes)] for group in groups))
    return np.logaddexp.reduce(logs) / math.log(2)


@given(formulas(10) | weighted_formulas(), st.integers(2, 6))
def test_the_bound_is_never_below_the_count_and_is_the_count_without_a_split(formula, axes):
    plain, weights, scale = whole_weights(formula)
    assume(count := brute_weight(formula))
    bits = math.log2(int(count / scale))
    plan, passes = bounds(Residual(plain, weights), axes, 4)
    for bound in passes:
        assert bound.bits + bound.slack_bits >= bits
        assert plan.splits or bound.bits - bound.slack_bits <= bits
        assert bound.slack_bits < 1e-5


@settings(max_examples=100)
@given(formulas(7) | weighted_formulas(7), st.integers(2, 4))
def test_each_model_is_drawn_by_its_weight_and_no_step_has_more_than_a_chance_of_one(formula, axes):
    plain, weights, _ = whole_weights(formula)
    assume(models := brute_models(plain))
    plan, (*_, bound) = bounds(Residual(plain, weights), axes, 3)
    assume(len(plan.buckets) - plan.hidden - len(plain.counted) <= 5)
    for model in sorted(models)[:8]:
        weight = math.prod(weights.get(variable, (1, 1))[value] for variable, value in zip(plain.counted, model))
        assert bound.bits + chance_of(model, plain, plan, bound) == pytest.approx(math.log2(weight), abs=1e-6)
    for bucket in plan.buckets[plan.hidden :]:
        order = [group.axes[0] for groups in plan.buckets for group in groups[:1]]
        spread = [tuple(1 + (axis in group.axes) for axis in order) for group in bucket]
        logs = sum(bound.conditionals[group].reshape(shape) for group, shape in zip(bucket, spread))
        assert np.exp(logs).sum(axis=order.index(bucket[0].axes[0])).max() <= 1 + 1e-12


CORES = {
    "plain": Residual(families.random_cnf(14, 34, 1), {}),
    "hidden": Residual(families.random_cnf(14, 40, 2, shown=8), {}),
    "xors": Residual(
        Formula.of(families.random_clauses(13, 16, 3), xors=[range(1, 8), range(5, 14)], projection=range(1, 11)), {}
    ),
    "weights": Residual(families.random_cnf(14, 30, 4, shown=11), {1: (1, 9), 2: (7, 2), 5: (1000, 1), 8: (3, 4)}),
    "determined": Residual(
        Formula.of([[-4, 1], [-4, 2], [4, -1, -2], [2, 3]], projection=[1, 2, 3]), {1: (1, 2), 4: (3, 8)}, (4,)
    ),
}


def count_of(residual):
    wide = Formula(
        residual.formula.variables,
        residual.formula.clauses,
        residual.formula.xors,
        (*residual.formula.counted, *residual.determined),
    )
    pairs = [residual.weights.get(variable, (1, 1)) for variable in wide.counted]
    return sum(math.prod(pair[value] for pair, value in zip(pairs, model)) for model in brute_models(wide))


@pytest.mark.parametrize("name", CORES)
@pytest.mark.parametrize("axes", [None, 3, 5])
def test_hits_and_surveys_have_the_mean_that_the_odds_say(name, axes):
    residual, size = CORES[name], 60_000
    if axes:
        plan, (*_, bound) = bounds(residual, axes, 3)
        proposal = BucketProposal(residual.formula, plan, bound, Meter())
        surveys = [proposal.survey(seed, Meter()).chance for seed in range(40)]
    else:
        proposal = NaiveMonteCarlo(residual)
        surveys = [proposal.survey(2000, 100, seed, Meter()).chance for seed in range(40)]
    chance = count_of(residual) / 2**proposal.odds.scale
    assert proposal.hits(size, 1, Meter()) == pytest.approx(size * chance, abs=4 * math.sqrt(size * chance))
    assert np.mean(surveys) == pytest.approx(chance, abs=4 * np.std(surveys) / math.sqrt(len(surveys)) + 1e-9)


@pytest.mark.parametrize("name", ["plain", "hidden", "xors", "weights"])
@pytest.mark.parametrize("axes", [3, 16])
def test_draws_are_models_each_as_often_as_its_weight_says(name, axes):
    residual, size = CORES[name], 20_000
    plan, (*_, bound) = bounds(residual, axes, 3)
    hits = BucketProposal(residual.formula, plan, bound, Meter()).checked(size, 1, Meter())
    drawn = Counter(models_of(hits, residual.formula.counted))
    means = {}
    for values in solver_models(residual.formula):
        model = tuple(variable if value else -variable for variable, value in zip(residual.formula.counted, values))
        means[model] = size * weight_of(model, residual.weights) / 2**bound.bits
    assert drawn.keys() <= means.keys()
    deviation = sum((drawn[model] - mean) ** 2 - mean for model, mean in means.items())
    assert abs(deviation) < 5 * math.sqrt(sum(mean + 2 * mean**2 for mean in means.values()))


@given(formulas(10), st.sampled_from([0, 1]))
def test_the_checker_decides_every_assignment(formula, call_work):
    """A dear solver call leaves as much as possible to propagation, and a free one as little."""
    rows = list(product((0, 1), repeat=len(formula.counted)))
    everyone, true = (1 << len(rows)) - 1, {}
    for at, variable in enumerate(formula.counted):
        true[variable] = sum(row[at] << place for place, row in enumerate(rows))
        true[-variable] = everyone ^ true[variable]
    with pytest.MonkeyPatch.context() as patch:
        reprice(patch, PLAIN_CALL_WORK=call_work, PROPAGATION_WORK=call_work)
        assert Checker(formula).models(SampleBits(everyone, true), Meter()).bit_count() == len(brute_models(formula))


@given(formulas(10), st.sampled_from([0, 1]), st.integers(0, 99))
def test_the_nogoods_that_a_survey_leaves_refute_no_model(formula, sweep_work, seed):
    assume(formula.counted)
    rng, models = random.Random(seed), brute_models(formula)
    rows = list(product(*((-variable, variable) for variable in formula.counted)))

    def samples_of(rows):
        literals = (sign * variable for variable in formula.counted for sign in (1, -1))
        true = {literal: sum((literal in row) << at for at, row in enumerate(rows)) for literal in literals}
        return SampleBits((1 << len(rows)) - 1, true)

    with pytest.MonkeyPatch.context() as patch:
        reprice(patch, PASS_WORK=sweep_work, MASK_WORK=0)
        patch.setattr("xorc.algorithms.proposals.checker.SURVEY_CALLS", 3)
        checker = Checker(formula)
        checker.survey(samples_of(rng.choices(rows, k=20)), 20, 1000, Meter())
        assert checker.models(samples_of(rows), Meter()).bit_count() == len(models)


def test_nogoods_spare_the_solver_the_misses_that_a_survey_has_refuted(monkeypatch):
    monkeypatch.setattr("xorc.algorithms.proposals.checker.Checker._is_worth_propagating", lambda *_: False)
    gates = [[-4, 1], [-4, 2], [4, -1, -2], [5, -4], [5, -3], [-5, 3, 4], [-5, -1], [5, 1]]
    proposal, meter = NaiveMonteCarlo(Residual(xorc.project(xorc.read(gates), [1, 2, 3]), {})), Meter()
    for seed in range(4):
        proposal.survey(256, 10, seed, meter)
    hits = proposal.hits(64, 2, meter := Meter())
    assert meter.calls == hits > 0


def test_a_survey_takes_an_undecided_sample_for_no_model_and_for_a_dear_one(monkeypatch):
    def surveyed():
        return Checker(families.injections(9, 8)).survey(SampleBits(0b1111, {}), 4, 5, Meter())

    dear = surveyed()
    reprice(monkeypatch, IMPATIENCE=1)
    assert dear.chance == 0 and dear.work > 2 * surveyed().work


@pytest.mark.parametrize("top, bottom", [(1, 2), (1, 3), (5, 8), (999, 1000), (10**400, 3 * 10**400 + 1), (0, 7)])
def test_coins_have_their_bias(top, bottom):
    size, chance = 10**6, top / bottom
    ones = biased_bits(top, bottom, size, random.Random(1)).bit_count()
    assert ones == pytest.approx(size * chance, abs=4 * math.sqrt(size * chance * (1 - chance)))
