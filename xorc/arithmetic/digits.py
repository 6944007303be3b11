"""Counts outgrow floats, and Python's limit on printing integers. These handle any size, with weights or without."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, TypeAlias

from xorc.arithmetic import KEPT_BITS, SHORT_BITS

if TYPE_CHECKING:
    from fractions import Fraction

Count: TypeAlias = "int | Fraction"
Rounding = Literal["down", "nearest", "up"]

_PLAIN_BITS = 2_000  # under the least limit that Python can be given
_SIGNIFICANT = 17
_SPARE_BITS = 96
"""Computed beyond the last that is wanted."""
_CONFIDENCE_PARTS = 10**12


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

    >>> brief(65536), brief(3 << 1000), brief(3 << 1000, "down")
    ('65536', '3.215e301', '3.214e301')
    """
    if not isinstance(count, int):
        return brief_weight(count, rounding)
    if count < 10**15:
        return str(count)
    figures, exponent = _rounded(count, 4, rounding)
    return f"{figures[0]}.{figures[1:]:0<3}e{exponent}"


def brief_weight(count: Count, rounding: Rounding = "nearest", digits: int = 6) -> str:
    """So many digits of a weighted count, with an exponent only if they would be hard to read without."""
    figures, exponent = _rounded(count, digits, rounding)
    sign = "-" * (count < 0)
    if not -5 <= exponent < digits:
        return f"{sign}{_pointed(figures, 1)}e{exponent}"
    return sign + _pointed("0" * -exponent + figures.ljust(exponent + 1, "0"), max(exponent, 0) + 1)


def scientific(count: Count) -> str:
    """As C's printf writes a double, for any exponent and with no trailing zeros.

    >>> from fractions import Fraction
    >>> scientific(Fraction(29, 50)), scientific(0), scientific(-(10**600))
    ('5.8e-01', '0.0e+00', '-1.0e+600')
    """
    figures, exponent = _rounded(count, _SIGNIFICANT, "nearest")
    return f"{'-' * (count < 0)}{figures[0]}.{figures[1:] or 0}e{exponent:+03}"


def confidence(delta: float, whole: int = 1) -> str:
    """1 − δ of a whole, rounded down, so that no δ is printed as certainty.

    >>> confidence(0.2), confidence(0.01, 100), confidence(1e-30)
    ('0.8', '99', '0.999999999999')
    """
    parts = round(delta * _CONFIDENCE_PARTS)
    parts += parts / _CONFIDENCE_PARTS < delta
    return f"{whole * (_CONFIDENCE_PARTS - parts) / _CONFIDENCE_PARTS:.12g}"


def hundredths(bits: float, rounding: Rounding) -> float:
    """Round a logarithm down or up to two places. `100 * bits` would itself be rounded, and maybe inward."""
    above, below = bits.as_integer_ratio()
    return _divided(100 * above, below, rounding) / 100


def is_long(scale: Count) -> bool:
    """Whether exact products with it are too slow to make for each report of progress."""
    return not isinstance(scale, int) and scale.numerator.bit_length() + scale.denominator.bit_length() > SHORT_BITS


def scaled(count: int, scale: Count, rounding: Rounding) -> Count:
    """The product. With a long scale only its first 250 bits or so are right, and the rest are rounded as asked."""
    if not is_long(scale):
        return count * scale
    from fractions import Fraction

    is_negative = (count < 0) != (scale < 0)
    away = (rounding == "up") != is_negative
    terms = (abs(count), away), (abs(scale.numerator), away), (scale.denominator, not away)
    (first, first_cut), (second, second_cut), (below, below_cut) = (_cut(*term) for term in terms)
    head = _divided(first * second << 2 * KEPT_BITS, below, "up" if away else "down") * (-1 if is_negative else 1)
    shift = first_cut + second_cut - below_cut - 2 * KEPT_BITS
    return Fraction(head << max(shift, 0), 1 << max(-shift, 0))


def magnitude(count: Count) -> Count:
    return -count if count < 0 else count


def log2_of(count: Count) -> float:
    """Of a positive count. Dividing first keeps the digits that two huge logarithms would lose."""
    if isinstance(count, int):
        return math.log2(count)
    shift = count.numerator.bit_length() - count.denominator.bit_length()
    shift *= abs(shift) > 1000
    return math.log2((count.numerator << max(-shift, 0)) / (count.denominator << max(shift, 0))) + shift


def log2_bound(count: Count, rounding: Rounding) -> float:
    """The float just below or just above the logarithm of a positive count.

    Squaring a number in [1, 2) gives the next bit of its logarithm. Every step rounds the same way.

    >>> log2_bound(2**63 + 1, "down"), log2_bound(2**63 + 1, "up"), log2_bound(2**63, "up")
    (63.0, 63.00000000000001, 63.0)
    """
    one = 1 << KEPT_BITS
    log = count.numerator.bit_length() - count.denominator.bit_length() - 1
    shift = KEPT_BITS - log
    rest = _divided(count.numerator << max(shift, 0), count.denominator << max(-shift, 0), rounding)
    for step in range(_SPARE_BITS + 1):
        if step:
            log, rest = 2 * log, _divided(rest * rest, one, rounding)
        while rest >= 2 * one:
            log, rest = log + 1, _divided(rest, 2, rounding)
    log += rounding == "up" and rest > one
    near = float(log)  # Python compares it with an integer exactly
    if near < log if rounding == "up" else near > log:
        near = math.nextafter(near, math.inf if rounding == "up" else -math.inf)
    return math.ldexp(near, -_SPARE_BITS)


def _cut(number: int, is_up: bool) -> tuple[int, int]:
    """Its first bits, and how many follow them."""
    cut = max(number.bit_length() - KEPT_BITS, 0)
    return -(-number >> cut) if is_up else number >> cut, cut


def _divided(above: int, below: int, rounding: Rounding) -> int:
    """A tie goes to the even side."""
    quotient, rest = divmod(above, below)
    if rounding == "nearest":
        return quotient + (2 * rest + quotient % 2 > below)
    return quotient + (rounding == "up" and rest > 0)


def _pointed(figures: str, whole: int) -> str:
    return f"{figures[:whole]}.{figures[whole:]}".removesuffix(".")


def _rounded(count: Count, digits: int, rounding: Rounding) -> tuple[str, int]:
    """The figures with no sign or trailing zeros, and the power of ten of the first."""
    if not count:
        return "0", 0
    exponent = math.floor(log2_of(magnitude(count)) * math.log10(2)) - digits - 2
    head, is_cut = _leading(abs(count.numerator), count.denominator, exponent)
    # Some spare digits, and a last one that says whether any was lost, round as the whole would.
    head, exponent = 10 * head + is_cut, exponent - 1
    spare = len(str(head)) - digits
    figures = str(abs(_divided(head if count > 0 else -head, 10**spare, rounding)))
    return figures.rstrip("0"), exponent + spare + len(figures) - 1


def _leading(above: int, below: int, exponent: int) -> tuple[int, bool]:
    """⌊above / below / 10^exponent⌋, which is short, and whether that drops anything.

    The first bits of each number decide both, unless the quotient is all but whole. That spares huge products.
    """
    if abs(exponent) > KEPT_BITS:
        power, shift = 1, 0
        for bit in bin(abs(exponent))[2:]:
            power, cut = _cut(power * power * 10 ** int(bit), is_up=False)
            shift = 2 * shift + cut
        top, bottom, shift = (above, below * power, -shift) if exponent > 0 else (above * power, below, shift)
        shift += _SPARE_BITS
        head, spare = divmod((top << max(shift, 0)) // (bottom << max(-shift, 0)), 1 << _SPARE_BITS)
        if 0 < spare < (1 << _SPARE_BITS) - 1:
            return head, True
    head, rest = divmod(above * 10 ** max(-exponent, 0), below * 10 ** max(exponent, 0))
    return head, rest > 0
