import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import InputError
from xorc.transforms.assume import assume

from reference import brute_models, brute_weight
from shell import parse, text_of
from strategies import weighted_formulas

NAMED = parse("p cnf 4 0\nc 1 Fast\nc 2 Two words\nc flag#1 -3\nc on#1 TRUE\nc wide#1 3 4\nc lost#1 ?\n")


@settings(max_examples=60)
@given(weighted_formulas(6), st.data())
def test_a_counted_variable_splits_the_weight_in_two(formula, data):
    variable = data.draw(st.integers(1, formula.variables))
    true, false = assume(formula, [variable]), assume(formula, [-variable])
    assert brute_models(true) | brute_models(false) == brute_models(formula)
    if variable in formula.counted:
        assert brute_weight(true) + brute_weight(false) == brute_weight(formula)


@pytest.mark.parametrize(
    "assumptions", ["1,-2,-3", " +1 -2, -3", "Fast,-Two words,flag,on", [1, "-2", "flag"], iter([1, -2, -3])]
)
def test_every_spelling_says_the_same(assumptions):
    assert brute_models(parse(text_of(assume(NAMED, assumptions)))) == {(1, 0, 0, 0), (1, 0, 0, 1)}


@pytest.mark.parametrize("assumptions", ["1,-Fast", "-on"])
def test_impossible_assumptions_leave_no_model(assumptions):
    assert not brute_models(assume(NAMED, assumptions))


@pytest.mark.parametrize(
    "assumptions, message",
    [
        ("5", "cannot assume 5: the formula has variables 1 to 4"),
        ("1 0", "cannot assume 0"),
        ("", "expected literals"),
        ("1,,2", "expected literals"),
        (3, "expected a list"),
        ([1.0], "neither a literal nor a name"),
        ("Slow", "'Slow'"),
        ("wide", "it has 2 bits"),
        ("lost", "does not hold its value"),
    ],
)
def test_a_bad_assumption_is_refused(assumptions, message):
    with pytest.raises(InputError, match=message):
        assume(NAMED, assumptions)


def test_fewer_models_are_no_closer():
    assert parse(text_of(assume(xorc.embed([[1, 2, 3]], "hamming"), "1")), strict=True).least_distance == 3
