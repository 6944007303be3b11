"""Arithmetic on millions of bits, in near-linear time. Python takes n^1.58 steps to multiply, and n² to divide."""

import sys

from xorc.arithmetic import SHORT_BITS

_IMPORT_BITS = 150_000
"""From this length on, the products of a count repay numpy's import."""
_MOST_BYTES = 1 << 21
"""Of one operand of a transform. Rounding then moves a digit of the product by less than 0.01 (Percival's bound)."""
_GUARD_BITS = 8
_USUAL_MULTIPLICITY = 64


def multiply(one: int, other: int) -> int:
    if one.bit_length() < SHORT_BITS or other.bit_length() < SHORT_BITS:
        return one * other
    short, long = sorted((abs(one), abs(other)), key=int.bit_length)
    if short.bit_length() < _IMPORT_BITS and "numpy" not in sys.modules:
        return one * other
    if long.bit_length() > 8 * _MOST_BYTES:
        half = long.bit_length() // 2
        size = (multiply(short, long >> half) << half) + multiply(short, long & (1 << half) - 1)
    else:
        size = _convolved(short, long)
    return size if (one < 0) == (other < 0) else -size


def power(base: int, exponent: int) -> int:
    if base == 2:
        return 1 << exponent
    if base.bit_length() * exponent < SHORT_BITS or exponent < 2:
        return int(base**exponent)
    root = power(base, exponent // 2)
    return multiply(multiply(root, root), base if exponent % 2 else 1)


def divide(number: int, divisor: int) -> tuple[int, int]:
    """`divmod` of a natural number, half of the quotient at a time (Burnikel and Ziegler)."""
    quotient_bits = number.bit_length() - divisor.bit_length() + 1
    if min(quotient_bits, divisor.bit_length()) < SHORT_BITS:
        return divmod(number, divisor)
    if (idle := divisor.bit_length() - quotient_bits - _GUARD_BITS) > 0:  # these bits lower the quotient by 1 at most
        quotient, _ = divide(number >> idle, divisor >> idle)
        rest = number - multiply(quotient, divisor)
        return (quotient, rest) if rest >= 0 else (quotient - 1, rest + divisor)
    half = quotient_bits // 2
    high, rest = divide(number >> half, divisor)
    low, rest = divide(rest << half | number & (1 << half) - 1, divisor)
    return high << half | low, rest


def without_factor(number: int, prime: int, most: int) -> tuple[int, int]:
    """Divide a positive number by the prime as often as it goes, up to `most` times. Also returns how often.

    >>> without_factor(7000, 5, 9), without_factor(7000, 2, 2)
    ((56, 3), (1750, 2))
    """
    if prime == 2:
        times = min((number & -number).bit_length() - 1, most)
        return number >> times, times
    # Bisect. A remainder has the same multiplicity as the number, and is shorter.
    times, left, tried = 0, number, _USUAL_MULTIPLICITY
    while tried := min(tried, most - times):
        quotient, rest = divide(left, power(prime, tried))
        left, times, most = (rest, times, times + tried - 1) if rest else (quotient, times + tried, most)
        most = min(most, times + left.bit_length() // (prime.bit_length() - 1))
        tried = (most - times + 1) // 2
    return divide(number, power(prime, times))[0], times


def _convolved(one: int, other: int) -> int:
    """A product's bytes, before any carry, are the convolution of its factors' bytes."""
    import numpy as np

    digits = [np.frombuffer(each.to_bytes((each.bit_length() + 7) // 8, "little"), np.uint8) for each in (one, other)]
    length = len(digits[0]) + len(digits[1])
    step = 1 << max(length.bit_length() - 3, 0)
    size = -(-length // step) * step  # at most 8 times a power of two, which transforms quickly
    first, second = (np.fft.rfft(each.astype(np.float64), size) for each in digits)
    sums = np.rint(np.fft.irfft(first * second, size)).astype("<u8")
    # Each sum fits in eight bytes. So every eighth, laid end to end, spells a number with no carry.
    return sum(int.from_bytes(sums[at::8].tobytes(), "little") << 8 * at for at in range(8))
