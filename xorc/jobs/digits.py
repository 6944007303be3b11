"""Counts outgrow floats, and Python's limit on printing integers. These handle any size."""

import math

_PLAIN_BITS = 2_000  # under the least limit that Python can be given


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


def brief(number: int) -> str:
    """A count to read at a glance.

    >>> brief(65536), brief(3 << 1000)
    ('65536', '3.215e301')
    """
    if number < 10**15:
        return str(number)
    exponent, fraction = divmod(math.log10(number), 1)
    mantissa, carry = f"{10**fraction:.3e}".split("e")
    return f"{mantissa}e{int(exponent) + int(carry)}"
