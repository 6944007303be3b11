"""Fractions of millions of bits, brought to lowest terms without a gcd, whose time is quadratic.

A denominator is a product of the weights' own, so its prime factors are known, and are mostly 2 and 5.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any

from xorc.arithmetic.integers import multiply, power, without_factor
from xorc.arithmetic.products import product
from xorc.records import NamedTuple

_PRIMES = [number for number in range(2, 1000) if all(number % each for each in range(2, math.isqrt(number) + 1))]
_PRIMORIAL = math.prod(_PRIMES)


@Rational.register
class Coprime(NamedTuple):
    """`Fraction` takes the terms of a Rational as they are."""

    numerator: int
    denominator: int

    def fraction(self) -> Fraction:
        return Fraction(self)  # type: ignore[call-overload, no-any-return]


class Scale(Fraction):
    """A Fraction that knows its denominator's small primes, so that an integer times it is quickly reduced."""

    __slots__ = ("_exponents", "_rough")
    _exponents: Mapping[int, int]
    _rough: int

    @classmethod
    def of(cls, above: Iterable[int], below: Iterable[int]) -> Scale:
        """The product of numbers that are not 0, over that of positive ones."""
        (top_exponents, top), (exponents, rough) = _factored(above), _factored(below)
        common = math.gcd(top, rough)
        top = multiply(top // common, _expanded(top_exponents - exponents))
        exponents, rough = exponents - top_exponents, rough // common
        scale: Scale = cls(Coprime(top, multiply(_expanded(exponents), rough)))  # type: ignore[call-overload]
        scale._exponents, scale._rough = exponents, rough
        return scale

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, int) or not other:
            return super().__mul__(other)
        size, exponents = abs(other), {}
        for prime, exponent in self._exponents.items():
            size, times = without_factor(size, prime, exponent)
            exponents[prime] = exponent - times
        common = math.gcd(size, self._rough)
        top = multiply(size // common, self.numerator)
        return Coprime(top if other > 0 else -top, multiply(_expanded(exponents), self._rough // common)).fraction()

    __rmul__ = __mul__


def _factored(numbers: Iterable[int]) -> tuple[Counter[int], int]:
    """Their product, as the exponents of small primes and what is left."""
    exponents: Counter[int] = Counter()
    rests = []
    for number, repeats in Counter(numbers).items():
        rest = abs(number)
        primes, smooth = iter(_PRIMES), math.gcd(rest, _PRIMORIAL)
        while smooth > 1:
            prime = next(each for each in primes if not smooth % each)
            rest, times = without_factor(rest, prime, rest.bit_length())
            exponents[prime] += times * repeats
            smooth //= prime
        rests.append(power(rest if number > 0 else -rest, repeats))
    return exponents, product(rests)


def _expanded(exponents: Mapping[int, int]) -> int:
    return product(power(prime, exponent) for prime, exponent in exponents.items() if prime > 2) << exponents.get(2, 0)
