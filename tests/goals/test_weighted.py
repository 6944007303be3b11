"""Weighted counts through every method, against brute force in exact arithmetic and closed forms."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.goals.count import entry
from xorc.runtime.options import Options

from reference import brute_models, brute_weight
from shell import HAS_EXACT, needs_exact
from steering import counted_in_full
from strategies import weighted_formulas

METHODS = ["approx", "cells", "sample", *["exact"] * HAS_EXACT]
PASSES = {
    "simplify": xorc.simplify,
    "lower": xorc.lower,
    "parity": lambda formula: xorc.embed(formula, "parity"),
    "distance": lambda formula: xorc.distance(formula)[0],
}


def assert_holds(result, count, epsilon=0.8):
    assert result.weighted
    assert result.lower <= count <= result.upper
    assert (
        result.estimate == count
        if result.exact
        else count / (1 + Fraction(epsilon)) <= result.estimate <= count * (1 + Fraction(epsilon))
    )


@settings(max_examples=80)
@given(weighted_formulas(negative=True), st.lists(st.sampled_from(sorted(PASSES)), max_size=2), st.booleans())
def test_small_formulas_are_exact_after_any_chain_of_passes(formula, chain, is_direct):
    count, has_model = brute_weight(formula), bool(brute_models(formula))
    for name in chain:
        formula = PASSES[name](formula)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xorc.algorithms.exact.DIRECT_VARIABLES", 24 * is_direct)
        result = xorc.count(formula, jobs=1)
    assert (result.estimate, result.exact, result.satisfiable) == (count, True, has_model)
    assert isinstance(result.estimate, Fraction)


@pytest.mark.parametrize("engine", METHODS)
@settings(max_examples=30)
@given(formula=weighted_formulas(8))
def test_each_method_without_the_shortcuts(engine, formula):
    result = counted_in_full(formula, engine=engine, delta=1e-5, jobs=1, first_models=1)
    assert_holds(result, brute_weight(formula))


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.parametrize("true, false", [("0.3", "0.7"), ("1e-400", "3e-400"), ("1e400", "1e398")])
def test_a_ball_of_equal_weights(engine, true, false):
    formula, count = families.weighted_ball(14, 4, Fraction(true), Fraction(false))
    result = counted_in_full(formula, engine=engine, delta=1e-3, jobs=2)
    assert_holds(result, count)
    assert result.exact == (engine == "exact")


def test_a_stopped_run_bounds_the_weight_at_every_moment():
    formula = xorc.Formula.of(families.latin_squares(8).clauses, weights={1: 3, -1: 1, 2: Fraction(1, 4), -2: 1})
    count = families.LATIN_SQUARES[8] * (3 + Fraction(1, 4) + 6) / 8  # by the symbol in the first cell
    seen = []
    result = entry.count(
        formula, Options(engine="approx", jobs=2, timeout=100), seen.append, lambda now: now.lower * 2**12 > count
    )
    assert result.estimate is None
    assert all(each.lower <= count <= each.upper for each in seen)
    assert result.lower <= result.guess <= result.upper


def test_negative_weights_are_counted_exactly_or_refused_by_name():
    signed = {1: -2, -1: 1}
    assert xorc.count(families.queens(8), weights=signed, engine="approx").estimate == 92 - 3 * 4
    with pytest.raises(xorc.InputError, match="negative weight"):
        xorc.count(families.latin_squares(5), weights=signed, engine="approx")


@needs_exact
@pytest.mark.parametrize("engine", ["auto", "exact"])
@settings(max_examples=25)
@given(formula=weighted_formulas(8, negative=True))
def test_the_exact_counter_takes_negative_weights(engine, formula):
    result = counted_in_full(formula, engine=engine, delta=1e-5, jobs=1, first_models=1)
    assert_holds(result, brute_weight(formula))


@pytest.mark.parametrize("engine", ["auto", *METHODS])
def test_weights_that_cancel_on_a_variable_that_becomes_free(engine):
    chain = [[v, v + 1] for v in range(1, 25)]
    formula = Formula.of(
        [*chain, [26, 27, 1], [-26, 27, 1], [26, -27, 1, 2], [-26, -27, 1, 2]], weights={26: 1, -26: -1}
    )
    result = counted_in_full(formula, engine=engine)
    assert (result.estimate, result.exact, result.satisfiable) == (0, True, True)


def test_bisect_refuses_weights_by_name():
    with pytest.raises(xorc.InputError, match="bisect engine takes no weights"):
        xorc.count(Formula.of([[1, 2]], weights={1: 0.3}), engine="bisect")


@pytest.mark.parametrize("engine", ["cells", "sample", "bisect"])
def test_a_multiplier_scales_the_whole_interval(engine):
    plain = families.random_cnf(40, 60, 1, shown=20)
    one, many = (xorc.count(replace(plain, multiplier=k), engine=engine, jobs=1) for k in (1, 6))
    assert (many.lower, many.estimate, many.upper) == (6 * one.lower, 6 * one.estimate, 6 * one.upper)
