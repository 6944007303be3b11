"""The arithmetic that long weighted counts use, against Python's own. Its thresholds are lowered to suit."""

import math
import pickle
from copy import copy
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import Formula
from xorc.algorithms.buckets import messages
from xorc.algorithms.dpll import count_by_dpll
from xorc.arithmetic import digits, integers
from xorc.arithmetic.scale import Scale
from xorc.arithmetic.weights import whole_weights

from reference import brute_weight
from steering import count_by_tables
from strategies import weighted_formulas

NATURAL = st.integers(0, 1 << 600) | st.builds(
    lambda bits, less: (2 << bits) - less, st.integers(0, 600), st.booleans()
)
SMOOTH = st.lists(st.sampled_from([1, 2, 5, 6, 10**70, 997, 1009, 1009 * 1013, 2**61 - 1]), max_size=6).map(math.prod)
SIGN = st.sampled_from([1, -1])


@pytest.fixture(autouse=True, scope="module")
def short_is_long():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"SHORT_BITS": 40, "_IMPORT_BITS": 40, "_MOST_BYTES": 30}.items():
            patch.setattr(integers, name, value)
        patch.setattr(messages, "SHORT_BITS", 2)
        patch.setattr(digits, "SHORT_BITS", 2)
        yield


@given(NATURAL, NATURAL, SIGN, SIGN)
def test_products_and_quotients(one, other, first_sign, second_sign):
    assert integers.multiply(first_sign * one, second_sign * other) == first_sign * one * second_sign * other
    for number in (one, one * other, one * (other + 1) + other):
        assert integers.divide(number, other + 1) == divmod(number, other + 1)


def test_a_transform_is_exact_with_every_digit_at_its_greatest(monkeypatch):
    monkeypatch.setattr(integers, "_MOST_BYTES", 1 << 18)
    bits = 8 << 18
    assert integers.multiply((1 << bits) - 1, (1 << bits) - 1) == (1 << 2 * bits) - (2 << bits) + 1


@given(st.sampled_from([2, 3, 5, 997]), st.integers(0, 300), st.integers(0, 300), st.integers(0, 1 << 200))
def test_a_prime_is_divided_out_as_often_as_allowed(prime, times, most, rest):
    number, taken = prime**times * (rest * prime + 1), min(times, most)
    assert integers.without_factor(number, prime, most) == (number // prime**taken, taken)


@given(st.lists(SMOOTH, max_size=4), st.lists(SMOOTH, max_size=4), SMOOTH, st.integers(-9, 9), SIGN)
def test_a_scale_and_its_multiples_are_in_lowest_terms(above, below, count, factor, sign):
    above = [sign * each for each in above * 2]
    scale, expected = Scale.of([sign, *above], below), Fraction(sign * math.prod(above), math.prod(below))
    assert scale.as_integer_ratio() == expected.as_integer_ratio()
    multiple = factor * count * scale
    assert (type(multiple), multiple.as_integer_ratio()) == (Fraction, (factor * count * expected).as_integer_ratio())


@given(NATURAL, NATURAL, NATURAL, SIGN, SIGN)
def test_bounds_with_a_long_scale_are_rounded_outward_and_little(count, above, below, first_sign, second_sign):
    count, scale = first_sign * count, Fraction(second_sign * above, below + 1)
    lower, upper = (digits.scaled(count, scale, rounding) for rounding in ("down", "up"))
    assert lower <= count * scale <= upper <= lower + abs(count * scale) / 2**250


def test_a_result_with_long_counts_is_copied_and_pickled():
    result = replace(xorc.count([[1]], weights={1: "2/3"}), lower=Fraction(-1, 7), guess=5)
    assert pickle.loads(pickle.dumps(result)) == copy(result) == result


@settings(max_examples=60)
@given(weighted_formulas(9, negative=True))
def test_elimination_with_messages_set_aside(formula):
    plain, weights, scale = whole_weights(formula)
    plain = xorc.lower(plain)
    if not plain.clauses.has_empty:
        count = count_by_tables(plain, weights, 10**7)
        assert count is None or count * scale == brute_weight(formula)


@pytest.mark.parametrize("parent", [lambda v: v - 1, lambda v: v // 2, lambda v: 1], ids=["chain", "tree", "star"])
def test_a_tree_is_eliminated_whatever_the_budget(parent):
    size = 300
    weights = {variable: (variable + 1, 7 * variable) for variable in range(1, size + 1)}
    below = {variable: list(pair) for variable, pair in weights.items()}
    for variable in range(size, 1, -1):
        below[parent(variable)][0] *= below[variable][1]
        below[parent(variable)][1] *= sum(below[variable])
    formula = Formula.of([parent(variable), variable] for variable in range(2, size + 1))
    assert count_by_tables(formula, weights, 0) == sum(below[1])


def test_the_search_of_a_long_clause():
    weights = {variable: (variable, 3) for variable in range(1, 151)}
    clause = [variable if variable % 3 else -variable for variable in range(1, 191)]
    failing = math.prod(weights[abs(literal)][literal < 0] for literal in clause[:150])
    everything = math.prod(map(sum, weights.values())) << 40
    assert count_by_dpll(Formula.of([clause]), 10**6, weights) == everything - failing
