"""Rewrite XORs as plain clauses, for tools that refuse `x` lines."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from operator import mul

from xorc import tuning
from xorc.formula import Clauses, Formula, Xor


def lower(formula: Formula) -> Formula:
    """The same models, and so the same distance, with no XORs.

    New variables are functions of the old ones, so a tool that ignores the projection gains no models.
    """
    clauses, variables = cut_xors(formula.xors, formula.variables)
    projection = formula.projection if variables == formula.variables else tuple(formula.counted)
    plain = formula.clauses + Clauses.of(clauses)
    return replace(formula, variables=variables, clauses=plain, xors=(), projection=projection).recorded("lower")


def cut_xors(xors: Iterable[Xor], variables: int) -> tuple[list[list[int]], int]:
    """Chain each XOR through new variables above `variables`. Returns the clauses and the new total."""
    clauses: list[list[int]] = []
    for xor in xors:
        rest = list(reversed(xor.variables))
        while len(rest) > tuning.XOR_PIECE:
            variables += 1
            piece = [rest.pop() for _ in range(tuning.XOR_PIECE - 1)]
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
