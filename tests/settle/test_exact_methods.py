"""The small exact counts, against brute force."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.elimination import count_by_elimination
from xorc.settle.listing import Listing
from xorc.settle.reduction import Reduction
from xorc.settle.search import count_by_search
from xorc.settle.weights import whole_weights

from constants import tune
from reference import brute_weight
from strategies import formulas, weighted_formulas

ANY = formulas(10) | weighted_formulas(negative=True)


@given(ANY, st.sampled_from([0, 4, 15]))
def test_the_search(formula, table_variables):
    plain, weights, scale = whole_weights(formula)
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, TABLE_VARIABLES=table_variables)
        assert scale * count_by_search(xorc.lower(plain), 10**9, weights) == brute_weight(formula)


@given(ANY.filter(lambda formula: not formula.clauses.has_empty), st.sampled_from([4, 8]))
def test_elimination(formula, longest_clause):
    plain, weights, scale = whole_weights(formula)
    plain = xorc.lower(plain)
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, LONGEST_TABLED=longest_clause)
        count = None if plain.clauses.has_empty else count_by_elimination(plain, weights, 10**7, Meter())
    assert count is None or scale * count == brute_weight(formula)


def test_elimination_counts_a_long_chain_and_gives_up_on_a_wide_formula():
    fibonacci = [1, 2]
    while len(fibonacci) <= 500:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    assert count_by_elimination(Formula.of([v, v + 1] for v in range(1, 500)), {}, 10**5, Meter()) == fibonacci[500]
    assert count_by_elimination(families.latin_squares(5), {}, 10**7, Meter()) is None


@given(ANY)
def test_listing(formula):
    plain, weights, scale = whole_weights(formula)
    listing = Listing(plain, weights, Meter()).extend(2).extend(10**4)
    assert listing.is_all
    assert scale * listing.weight == brute_weight(formula)


def test_a_listing_that_runs_out_of_budget_is_not_all_and_goes_on_with_other_solvers(monkeypatch):
    tune(monkeypatch, TURN_CONFLICTS=3)
    tune(monkeypatch, LISTING_CUBES=2)
    listing = Listing(families.queens(7), {}, Meter())
    assert not listing.extend(1000, 10).is_all
    assert (listing.extend(1000).is_all, listing.found) == (True, 40)


@settings(max_examples=200)
@given(formulas(10) | weighted_formulas(10), st.integers(0, 2))
def test_each_step_of_a_reduction_keeps_the_count_and_bounds_it(formula, first_models):
    plain, weights, scale = whole_weights(formula)
    reduction = Reduction(Core(plain, weights), Meter())
    steps = [reduction.tidy, *[lambda: reduction.narrow(1e-5)] * 2, lambda: reduction.list_parts(first_models)]
    for step in (*steps, lambda: reduction.narrow(1), lambda: reduction.search(10**6)):
        step()
        split = reduction.split
        rest = 1 if split.core is None else count_by_search(split.core.widened(), 10**9, split.core.weights)
        assert scale * split.factor * rest == brute_weight(formula)
        assert split.bounds[0] <= split.factor * rest <= split.bounds[1]
    assert split.core is None
