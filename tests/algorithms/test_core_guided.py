"""Floors on light literals, the proposal that they give, and counts under lopsided weights."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.core_guided.lower_bounds import CoreGuidedSearch, CostGroup, LiteralCosts
from xorc.algorithms.core_guided.proposal import CoreGuidedProposal
from xorc.algorithms.residual import Residual
from xorc.formula import Weight
from xorc.portfolio.methods.core_guided import CoreGuidedTuning
from xorc.sat import Meter

from laws import models_of
from reference import brute_models, brute_weight, solver_models
from steering import counted, counted_in_full, turns
from strategies import formulas

PAIRS = [(1, 100), (300, 2), (1, 10**4), (10**6, 3), (1, 10**300), (2, 3)]
TINY = Fraction(1, 10**300)


@st.composite
def lopsided_cores(draw):
    formula = draw(formulas(7))
    pairs = {variable: draw(st.sampled_from([*PAIRS, None])) for variable in formula.counted}
    return Residual(formula, {variable: pair for variable, pair in pairs.items() if pair})


def weighed(residual, models=brute_models):
    """Each model's literals, with its weight."""
    spelled = (
        tuple(v if x else -v for v, x in zip(residual.formula.counted, each)) for each in models(residual.formula)
    )
    return {each: math.prod(residual.weights.get(abs(x), (1, 1))[x > 0] for x in each) for each in spelled}


def cost_of(group, model, costs):
    return sum(costs.by_literal[literal] for literal in group.literals if literal in model)


def reaches(groups, model, costs):
    return all(cost_of(group, model, costs) >= group.least for group in groups)


@settings(max_examples=50)
@given(lopsided_cores())
def test_what_is_listed_and_the_envelope_of_the_rest_hold_the_count_after_every_call(residual):
    costs, count = LiteralCosts.of(residual.weights), sum(weighed(residual).values())
    floors, cube = CoreGuidedSearch(residual, costs, Meter()), weighed(residual, everything)
    while not floors.is_all:
        groups = floors.groups
        bits = CoreGuidedProposal(residual, costs, groups, Meter()).odds.scale
        allowed = sum(weight for model, weight in cube.items() if reaches(groups, model, costs))
        assert bits == pytest.approx(math.log2(allowed), abs=1e-9)
        assert floors.seen <= count <= floors.listed_weight + allowed
        assert floors.listed or all(reaches(groups, model, costs) for model in weighed(residual))
        floors.advance(10**6)
    assert floors.listed_weight == count


def everything(formula):
    return product((0, 1), repeat=len(formula.counted))


def test_each_model_is_drawn_with_its_weight_over_the_bound():
    """The weights are mild, so that costs above the floors are common."""
    formula = Formula.of([[1, 2], [-3, 4, 5], [1, 6, 7], [2, 5, 6], [8, 9], [-8, 4]])
    weights = {1: (3, 1), 2: (5, 1), 3: (1, 2), 4: (4, 1), 5: (3, 2), 6: (7, 2), 7: (2, 5), 8: (6, 1), 9: (2, 1)}
    residual, costs = Residual(formula, weights), LiteralCosts({1: 1, 2: 2, -3: 1, 4: 2, 5: 1, 6: 3, 8: 1, 9: 1}, 1.0)
    groups = [CostGroup((1, 2, -3, 4, 5, 6), 2), CostGroup((8, 9), 1)]
    proposal, size = CoreGuidedProposal(residual, costs, groups, Meter()), 60_000
    drawn, models = Counter(models_of(proposal.checked(size, 1, Meter()), formula.counted)), weighed(residual)
    assert drawn.keys() <= models.keys() and drawn.total() == proposal.hits(size, 1, Meter())
    means = {model: size * weight / 2**proposal.odds.scale for model, weight in models.items()}
    assert abs(drawn.total() - sum(means.values())) < 4 * math.sqrt(size) / 2
    assert sum((drawn[model] - mean) ** 2 / mean for model, mean in means.items()) < len(means) + 4 * math.sqrt(
        2 * len(means)
    )


def traced(count, formula, *tunings, engine="approx"):
    """The result, all before it, and the methods that had a turn."""
    seen = []
    with turns() as methods:
        result = count(formula, *tunings, engine=engine, jobs=1, delta=0.01, progress=seen.append)
    return result, seen, set(methods)


@pytest.mark.parametrize("chance", [Fraction(1, 10**4), Fraction(1, 10**9)])
def test_a_grid_that_seldom_fails_is_counted_without_copies(chance):
    result, seen, methods = traced(counted, families.grid_failure(8, [chance]))
    assert result.complete and not methods & {"tree-size", "pilots", "cells"}
    assert all(each.lower <= 2 * chance**2 * Fraction(101, 100) and 2 * chance**2 <= each.upper for each in seen)


def test_samples_of_a_grid_that_seldom_fails_are_its_smallest_cuts():
    samples = xorc.sample(families.grid_failure(7, [Fraction(1, 10**9)]), 40, bias=0, jobs=1)
    cuts = {tuple(-literal for literal in sample.literals if literal < 0) for sample in samples}
    assert cuts == {(1, 43), (42, 84)}


def tiny(formula, variables):
    return replace(formula, weights=tuple(Weight(variable, TINY, Fraction(1)) for variable in variables))


def test_the_heaviest_models_are_listed_and_the_rest_is_bounded():
    formula = tiny(families.random_cnf(24, 75, 1), range(1, 25))
    result, _, methods = traced(counted_in_full, formula, engine="cells")
    assert "tree-size" not in methods and not result.exact
    assert result.lower <= brute_weight(formula, solver_models) <= result.upper <= result.lower * Fraction(1001, 1000)


def test_tiny_weights_on_many_models_are_counted_by_the_proposal():
    ball, weight = families.weighted_ball(12, 9, Fraction(1), TINY)
    result, seen, methods = traced(counted_in_full, ball, CoreGuidedTuning(most_enumerated=0))
    assert result.complete and "cells" not in methods
    assert all(each.lower <= weight <= each.upper for each in seen)


@pytest.mark.parametrize("seed", range(6))
def test_weights_of_mixed_sizes(seed):
    rng, formula = random.Random(seed), families.random_cnf(20, 55, seed, shown=14)
    weights = (Weight(v, *rng.sample([Fraction(1, 10 ** rng.randint(2, 90)), Fraction(1)], 2)) for v in range(1, 13))
    formula = replace(formula, weights=tuple(weights))
    result = counted_in_full(formula, engine="approx", jobs=1, delta=1e-4, seed=seed)
    assert result.lower <= brute_weight(formula, solver_models) <= result.upper
