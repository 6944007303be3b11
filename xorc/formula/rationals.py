"""Weights and multipliers, to text and back, with no rounding. Only a file that has them imports this."""

import re
from decimal import Decimal
from fractions import Fraction
from math import log

from xorc.errors import InputError

WEIGHT_DIGITS = 10_000
MULTIPLIER_DIGITS = 100_000
"""In lowest terms, neither numerator nor denominator may be above 10 to this power."""

_DECIMAL = re.compile(r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?([0-9]++))?")
_QUOTIENT = re.compile(r"([-+]?[0-9]++)/([0-9]++)")
_POWER = re.compile(r"2(?:\*\*|\^)([0-9]++)")
_PLAIN_ZEROS = 20
_SHORT_DECIMAL = re.compile(r"([0-9]{1,3})\.([0-9]{1,30})")
_PART = r"\.?[0-9][0-9./]*+(?:[eE][-+]?[0-9]++)?"
_COMPLEX = rf"\(?(?:[-+]?{_PART} ?[-+] ?)?[-+]?(?:{_PART} ?\*? ?)?[ij]\)?|[-+]?{_PART} [-+]?{_PART}"
"""`1+2i`, `1 + -2i` and Python's `(1+2j)`, or the real and imaginary parts side by side."""


def parse_rational(place: str, kind: str, text: str, digits: int) -> Fraction:
    """Read a decimal, a scientific number, `a/b` or `2**n`. Sizes are checked before any arithmetic.

    >>> [str(parse_rational("a:1", "weight", text, 9)) for text in ("0.3", "25E-2", "2/6", "2**5")]
    ['3/10', '1/4', '1/3', '32']
    """
    if len(text) <= digits and (match := _SHORT_DECIMAL.fullmatch(text)):  # nearly every weight, in half the time
        return Fraction(int(match[1] + match[2]), 10 ** len(match[2]))
    value = None
    if len(text) > 2 * digits + 20:
        pass
    elif match := _DECIMAL.fullmatch(text):
        if Decimal(match[1] or 0) <= 2 * digits:
            value = Fraction(Decimal(text))
    elif match := _POWER.fullmatch(text):
        if (exponent := Decimal(match[1])) <= 4 * digits:
            value = Fraction(1 << int(exponent))
    elif (match := _QUOTIENT.fullmatch(text)) and match[2].strip("0"):
        value = Fraction(int(Decimal(match[1])), int(Decimal(match[2])))  # `int` alone stops at 4300 digits
    else:
        refuse_complex(place, text)
        raise InputError(f"{place}: expected a {kind} such as 3, 0.25, 1e-9 or 1/3, found {text[:40]!r}")
    if value is None or not _fits(value, digits):
        raise InputError(
            f"{place}: the {kind} {text[:40]} is past the limit of {digits} digits, or an exponent of ±{digits}"
        )
    return value


def refuse_complex(place: str, text: str) -> None:
    if re.fullmatch(_COMPLEX, text):
        raise InputError(f"{place}: {text[:40]!r} is a complex number, and xorc does not take complex weights")


def format_rational(value: int | Fraction) -> str:
    """A decimal if one is exact, since more tools read those, and else `a/b`.

    >>> [format_rational(Fraction(text)) for text in ("1024", "-0.025", "15e-201", "1/3")]
    ['1024', '-0.025', '1.5e-200', '1/3']
    """
    numerator, denominator = value.numerator, value.denominator
    places = _decimal_places(denominator)
    if places is None:
        return f"{Decimal(numerator)}/{Decimal(denominator)}"
    sign, figures, _ = Decimal(numerator * (10**places // denominator)).as_tuple()
    decimal = Decimal((sign, figures, -places))
    return f"{decimal:e}" if decimal.adjusted() < -_PLAIN_ZEROS else f"{decimal:f}"


def _decimal_places(denominator: int) -> int | None:
    """None if the decimal never ends, or is too long to be read back."""
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(log(denominator >> twos, 5))
    return max(twos, fives) if max(twos, fives) <= WEIGHT_DIGITS and 5**fives << twos == denominator else None


def _fits(value: Fraction, digits: int) -> bool:
    larger = max(abs(value.numerator), value.denominator)
    return larger.bit_length() <= 3 * digits or larger <= 10**digits
