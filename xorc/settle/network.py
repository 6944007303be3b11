"""A formula as clauses that are short enough to be tables."""

from typing import NamedTuple

from xorc.formula import Formula
from xorc.settle.weights import Weights

LONGEST_TABLED_CLAUSE = 8
"""A longer clause is cut into pieces, since its table would double with each literal."""
CLAUSE_PIECE = 4
"""The literals in each piece of a clause that is cut."""


class Network(NamedTuple):
    """On the variables 1 to `size`. No clause is empty, or holds a variable twice."""

    size: int
    clauses: list[list[int]]
    counted: set[int]
    weights: Weights


def network_of(plain: Formula, weights: Weights) -> Network:
    """For a formula with no XORs. Pieces of long clauses get names, which are counted if all of the piece is."""
    size, counted, short, piece = plain.variables, set(plain.counted), [], CLAUSE_PIECE
    for clause in plain.clauses.shared:
        literals = set(clause)
        if len(literals) > len(set(map(abs, literals))):
            continue
        rest = sorted(literals, key=abs, reverse=True)
        while len(rest) > LONGEST_TABLED_CLAUSE:
            size += 1
            named, rest[-piece:] = rest[-piece:], [size]
            short += [[-size, *named], *([size, -literal] for literal in named)]
            if counted.issuperset(map(abs, named)):
                counted.add(size)
        short.append(rest)
    return Network(size, short, counted, weights)
