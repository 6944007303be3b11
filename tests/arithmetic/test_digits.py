"""Printed figures, against the `decimal` module."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from xorc.arithmetic.digits import brief, brief_weight, confidence, hundredths, log2_bound

MODES = {"down": ROUND_FLOOR, "nearest": ROUND_HALF_EVEN, "up": ROUND_CEILING}
# Round numbers and their neighbours are where rounding goes wrong.
WHOLE = st.builds(
    lambda head, base, power, tail: max(head * base**power + tail, 1),
    st.sampled_from([1, 12345, 99995, 999999]) | st.integers(1, 10**20),
    st.sampled_from([2, 10]),
    st.integers(0, 40) | st.integers(250, 700),
    st.integers(-1, 1),
)
POSITIVE = WHOLE | st.builds(Fraction, WHOLE, WHOLE)


def by_decimal(count, digits, rounding):
    return Context(digits, MODES[rounding], MIN_EMIN, MAX_EMAX).divide(count.numerator, count.denominator)


@given(POSITIVE, st.sampled_from([1, -1]), st.sampled_from([6, 12, 17]))
def test_a_weight_is_rounded_as_asked(size, sign, digits):
    for rounding in MODES:
        assert Decimal(brief_weight(sign * size, rounding, digits)) == by_decimal(sign * size, digits, rounding)


@given(WHOLE)
def test_a_count_is_rounded_as_asked(count):
    for rounding in MODES:
        assert Decimal(brief(count, rounding)) == (count if count < 10**15 else by_decimal(count, 4, rounding))


def test_an_exponent_is_used_only_where_it_helps():
    texts = ["0", "-15", "120000", "1.2e6", "0.00001", "1e-6", "12.5", "-0.00123", "-1.5e-7"]
    assert [brief_weight(Fraction(text)) for text in texts] == texts


@given(POSITIVE)
def test_the_logarithm_lies_between_its_two_bounds_which_are_neighbours(count):
    lower, upper = log2_bound(count, "down"), log2_bound(count, "up")
    assert upper <= max(math.nextafter(math.nextafter(lower, math.inf), math.inf), lower + 1e-27)
    whole = round(lower)
    excess = Fraction(count) / Fraction(2) ** whole - 1  # apart, so that one of 10^-700 is not lost
    if abs(excess) < 1e-40:
        assert (lower < whole, upper > whole) == (excess < 0, excess > 0)
    else:
        close = Context(80)
        rest = Fraction(close.divide(close.ln(by_decimal(1 + excess, 80, "nearest")), close.ln(2)))
        assert Fraction(lower) < whole + rest < Fraction(upper)


@given(st.integers(0, 10**9), st.sampled_from([-math.inf, math.inf]))
def test_hundredths_are_rounded_outward(near, side):
    for bits in (near / 100, math.nextafter(near / 100, side)):
        lower, upper = (Fraction(f"{hundredths(bits, rounding):.2f}") for rounding in ("down", "up"))
        assert lower <= Fraction(bits) <= upper <= lower + Fraction(1, 100)


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_no_more_confidence_is_printed_than_there_is(delta):
    assert 0 <= 1 - Fraction(repr(delta)) - Fraction(confidence(delta)) <= Fraction(1, 10**12)
