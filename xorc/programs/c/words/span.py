"""Evenly spaced integers, as a cheap bound on the values of a word."""

from __future__ import annotations

from functools import lru_cache
from math import gcd

from xorc.records import NamedTuple

_new = tuple.__new__  # twice as fast as the constructor, and every operation on a secret makes a span


class Span(NamedTuple):
    """The integers from `low` to `high`, both included, that lie `step` apart. One integer has the step 0."""

    low: int
    high: int
    step: int

    @classmethod
    def of(cls, low: int, high: int, step: int = 1) -> Span:
        high -= (high - low) % step if step else 0
        return _new(Span, (low, high, step if high > low else 0))

    def plus(self, other: Span) -> Span:
        return _new(Span, (self.low + other.low, self.high + other.high, gcd(self.step, other.step)))

    def minus(self, other: Span) -> Span:
        return _new(Span, (self.low - other.high, self.high - other.low, gcd(self.step, other.step)))

    def times(self, other: Span) -> Span:
        (a, b, ours), (c, d, theirs) = self, other
        corners = a * c, a * d, b * c, b * d
        return Span.of(min(corners), max(corners), gcd(ours * theirs, ours * c, theirs * a))

    def shifted_right(self, bits: int) -> Span:
        return Span.of(self.low >> bits, self.high >> bits, 1 if self.step % (1 << bits) else self.step >> bits)

    def union(self, other: Span) -> Span:
        step = gcd(self.step, other.step, self.low - other.low)
        return _new(Span, (min(self.low, other.low), max(self.high, other.high), step))

    def meets(self, other: Span) -> bool:
        """False only if they have nothing in common."""
        if self.high < other.low or other.high < self.low:
            return False
        return (self.low - other.low) % (gcd(self.step, other.step) or 1) == 0

    def between(self, least: int, most: int) -> range:
        step = self.step or 1
        first = max(self.low, least + (self.low - least) % step)
        return range(first, min(self.high, most) + 1, step)

    def wrapped(self, width: int, signed: bool) -> Span:
        """What these integers become in a word of that width.

        >>> Span(250, 254, 2).wrapped(8, signed=True), Span(250, 262, 6).wrapped(8, signed=False)
        (Span(low=-6, high=-2, step=2), Span(low=0, high=254, step=2))
        """
        low, high, step = self
        size = 1 << width
        least = -size >> 1 if signed else 0
        shift = low - least >> width << width
        if high - shift < least + size:
            return _new(Span, (low - shift, high - shift, step)) if shift else self
        return _all_in(width, least, (step & -step).bit_length() - 1, low & (step & -step) - 1 & size - 1)

    @property
    def size(self) -> int:
        return (self.high - self.low) // (self.step or 1) + 1

    def bits(self, signed: bool) -> int:
        """The least width that holds them all."""
        if signed:
            return max(self.high, ~self.low, 0).bit_length() + 1
        return max(self.high.bit_length(), 1)


@lru_cache(maxsize=1 << 10)
def _all_in(width: int, least: int, fixed_bits: int, remainder: int) -> Span:
    """The values of a word, from `least` on, whose lowest bits are those of the remainder."""
    step = 1 << min(fixed_bits, width)
    return Span.of(least + (remainder - least) % step, least + (1 << width) - 1, step)
