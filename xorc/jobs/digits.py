"""Counts outgrow floats, and Python's limit on printing integers. These handle any size, with weights or without."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

Count: TypeAlias = "int | Fraction"
Rounding = Literal["down", "nearest", "up"]

_PLAIN_BITS = 2_000  # under the least limit that Python can be given
_SIGNIFICANT = 17


def decimal_text(count: Count, rounding: Rounding = "nearest") -> str:
    """All the digits of an integer, or 17 of a fraction.

    >>> from fractions import Fraction
    >>> decimal_text(Fraction(2, 3), "down"), decimal_text(Fraction(29, 50)), decimal_text(Fraction(1, 10**600))
    ('0.66666666666666666', '0.58', '1e-600')
    """
    return decimal_digits(count) if isinstance(count, int) else brief_weight(count, rounding, _SIGNIFICANT)


def decimal_digits(number: int) -> str:
    """Like `str`, without its limit or its quadratic time."""
    if number.bit_length() <= _PLAIN_BITS:
        return str(number)
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    powers: dict[int, decimal.Decimal] = {}

    def convert(part: int) -> decimal.Decimal:
        if part.bit_length() <= _PLAIN_BITS:
            return decimal.Decimal(part)
        half = 1 << (part.bit_length() - 1).bit_length() - 1
        if half not in powers:
            powers[half] = exact.power(2, half)
        return exact.fma(convert(part >> half), powers[half], convert(part & (1 << half) - 1))

    return f"{convert(number):f}"


def brief(count: Count, rounding: Rounding = "nearest") -> str:
    """A count to read at a glance.

    >>> brief(65536), brief(3 << 1000)
    ('65536', '3.215e301')
    """
    if not isinstance(count, int):
        return brief_weight(count, rounding)
    if count < 10**15:
        return str(count)
    exponent, fraction = divmod(math.log10(count), 1)
    mantissa, carry = f"{10**fraction:.3e}".split("e")
    return f"{mantissa}e{int(exponent) + int(carry)}"


def brief_weight(count: Count, rounding: Rounding = "nearest", digits: int = 6) -> str:
    """So many digits of a weighted count, with an exponent only if they would be hard to read without."""
    number = _rounded(count, digits, rounding)
    return f"{number:f}" if -5 <= number.adjusted() < digits else f"{number:e}".replace("+", "")


def scientific(count: Count) -> str:
    """As C's printf writes a double, for any exponent and with no trailing zeros.

    >>> from fractions import Fraction
    >>> scientific(Fraction(29, 50)), scientific(0), scientific(-(10**600))
    ('5.8e-01', '0.0e+00', '-1.0e+600')
    """
    mantissa, exponent = f"{_rounded(count, _SIGNIFICANT, 'nearest'):e}".split("e")
    return f"{mantissa}{'.0' * ('.' not in mantissa)}e{int(exponent):+03}"


def log2_of(count: Count) -> float:
    """Of a positive count. Dividing first keeps the digits that two huge logarithms would lose."""
    if isinstance(count, int):
        return math.log2(count)
    shift = count.numerator.bit_length() - count.denominator.bit_length()
    shift *= abs(shift) > 1000
    return math.log2((count.numerator << max(-shift, 0)) / (count.denominator << max(shift, 0))) + shift


def _rounded(count: Count, digits: int, rounding: Rounding) -> Decimal:
    import decimal

    if not count:
        return decimal.Decimal(0)
    # Some spare digits, and a last one that says whether any was lost, round as the whole would.
    exponent = math.floor(log2_of(max(count, -count)) * math.log10(2)) - digits - 2
    head, rest = divmod(abs(count.numerator) * 10 ** max(-exponent, 0), count.denominator * 10 ** max(exponent, 0))
    mode = {"down": decimal.ROUND_FLOOR, "nearest": decimal.ROUND_HALF_EVEN, "up": decimal.ROUND_CEILING}[rounding]
    context = decimal.Context(digits, mode, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return context.normalize(context.create_decimal(f"{'-' * (count < 0)}{head}{int(rest > 0)}e{exponent - 1}"))
