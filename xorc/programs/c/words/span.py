"""Evenly spaced integers, as a cheap bound on the values of a word."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple


class Span(NamedTuple):
    """The integers from `low` to `high`, both included, that lie `step` apart. One integer has the step 0."""

    low: int
    high: int
    step: int

    @classmethod
    def of(cls, low: int, high: int, step: int = 1) -> Span:
        high -= (high - low) % step if step else 0
        return cls(low, high, step if high > low else 0)

    def plus(self, other: Span) -> Span:
        return Span(self.low + other.low, self.high + other.high, gcd(self.step, other.step))

    def minus(self, other: Span) -> Span:
        return Span(self.low - other.high, self.high - other.low, gcd(self.step, other.step))

    def times(self, other: Span) -> Span:
        corners = [a * b for a in self[:2] for b in other[:2]]
        step = gcd(self.step * other.step, self.step * other.low, other.step * self.low)
        return Span.of(min(corners), max(corners), step)

    def shifted_right(self, bits: int) -> Span:
        return Span.of(self.low >> bits, self.high >> bits, 1 if self.step % (1 << bits) else self.step >> bits)

    def union(self, other: Span) -> Span:
        step = gcd(self.step, other.step, self.low - other.low)
        return Span(min(self.low, other.low), max(self.high, other.high), step)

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
        size = 1 << width
        least = -size // 2 if signed else 0
        shift = (self.low - least) // size * size
        if self.high - shift < least + size:
            return Span(self.low - shift, self.high - shift, self.step)
        step = gcd(self.step, size)
        return Span.of(least + (self.low - least) % step, least + size - 1, step)

    def bits(self, signed: bool) -> int:
        """The least width that holds them all."""
        if signed:
            return max(self.high, ~self.low, 0).bit_length() + 1
        return max(self.high.bit_length(), 1)
