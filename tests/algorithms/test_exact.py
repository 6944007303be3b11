"""The small exact counts, against brute force."""

import math
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.decomposition import preprocessed
from xorc.algorithms.dpll import count_by_dpll
from xorc.algorithms.enumeration import Enumerator
from xorc.algorithms.residual import Residual, joined
from xorc.arithmetic.weights import whole_weights
from xorc.sat import Meter

from reference import brute_weight
from steering import count_by_tables
from strategies import formulas, weighted_formulas

ANY = formulas(10) | weighted_formulas(negative=True)


@given(ANY, st.sampled_from([0, 4, 15]))
def test_the_search(formula, table_variables):
    plain, weights, scale = whole_weights(formula)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xorc.algorithms.dpll.TABLE_VARIABLES", table_variables)
        assert scale * count_by_dpll(xorc.lower(plain), 10**9, weights) == brute_weight(formula)


@given(ANY.filter(lambda formula: not formula.clauses.has_empty), st.sampled_from([4, 8]))
def test_elimination(formula, longest_clause):
    plain, weights, scale = whole_weights(formula)
    plain = xorc.lower(plain)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xorc.algorithms.buckets.network.LONGEST_TABLED", longest_clause)
        count = None if plain.clauses.has_empty else count_by_tables(plain, weights, 10**7)
    assert count is None or scale * count == brute_weight(formula)


def test_elimination_counts_a_long_chain_and_gives_up_on_a_wide_formula():
    fibonacci = [1, 2]
    while len(fibonacci) <= 500:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    assert count_by_tables(Formula.of([v, v + 1] for v in range(1, 500)), {}, 10**5) == fibonacci[500]
    assert count_by_tables(families.latin_squares(5), {}, 10**7) is None


@given(ANY)
def test_listing(formula):
    plain, weights, scale = whole_weights(formula)
    enumerator = Enumerator(plain, weights, Meter()).extend(2).extend(10**4)
    assert enumerator.is_all
    assert scale * enumerator.weight == brute_weight(formula)


def test_a_listing_that_runs_out_of_budget_is_not_all_and_goes_on_with_other_solvers(monkeypatch):
    monkeypatch.setattr("xorc.sat.portfolio.TURN_CONFLICTS", 3)
    monkeypatch.setattr("xorc.sat.conquer.ENUMERATION_CUBES", 2)
    enumerator = Enumerator(families.queens(7), {}, Meter())
    assert not enumerator.extend(1000, 10).is_all
    assert (enumerator.extend(1000).is_all, enumerator.found) == (True, 40)


@settings(max_examples=200)
@given(formulas(10) | weighted_formulas(10), st.integers(0, 2))
def test_each_step_of_a_reduction_keeps_the_count_and_bounds_it(formula, first_models):
    plain, weights, scale = whole_weights(formula)
    meter = Meter()
    steps = [
        *[lambda each: each.with_support(1e-5, meter)] * 2,
        lambda each: each.with_first_models(first_models, meter),
        lambda each: each.with_support(1, meter),
        lambda each: each.with_defined(meter),
        lambda each: each.searched(10**6, math.inf, False, meter),
    ]
    stages = list(
        accumulate(steps, lambda each, step: step(each), initial=preprocessed(Residual(plain, weights), meter))
    )
    for stage in stages:  # only now, so that a step that changed an earlier stage would show
        rest = joined(stage.residuals)
        count = count_by_dpll(rest.widened(), 10**9, rest.weights)
        assert scale * stage.factor * count == brute_weight(formula)
        assert stage.seen <= count <= rest.most
    assert not stages[-1].components
