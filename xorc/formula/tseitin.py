"""Spell out XORs as clauses."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from operator import mul

from xorc.formula import Xor

XOR_PIECE = 4
"""A cut XOR has so many variables in each piece."""


def cut_xors(xors: Iterable[Xor], variables: int) -> tuple[list[list[int]], int]:
    """Chain each XOR through new variables above `variables`. Returns the clauses and the new total."""
    clauses: list[list[int]] = []
    for xor in xors:
        rest = list(reversed(xor.variables))
        while len(rest) > XOR_PIECE:
            variables += 1
            piece = [rest.pop() for _ in range(XOR_PIECE - 1)]
            clauses += xor_clauses(Xor((*piece, variables), False))
            rest.append(variables)
        clauses += xor_clauses(Xor(tuple(reversed(rest)), xor.odd))
    return clauses, variables


def xor_clauses(xor: Xor) -> Iterator[list[int]]:
    """One clause against each assignment of the wrong parity.

    >>> list(xor_clauses(Xor((1, 2), odd=True)))
    [[1, 2], [-1, -2]]
    """
    return (list(map(mul, signs, xor.variables)) for signs in _signs(len(xor.variables), xor.odd))


@cache
def _signs(length: int, odd: bool) -> list[tuple[int, ...]]:
    return [signs for signs in product((1, -1), repeat=length) if signs.count(-1) % 2 != odd]
