"""A formula as clauses that are short enough to be tables."""

from xorc.arithmetic.weights import Weights
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.transforms.reduce.at_most_one import encode_as_ladders
from xorc.transforms.reduce.draft import Draft

LONGEST_TABLED = 8
"""A longer clause is cut up, and a larger at-most-one group gets a ladder, since each literal doubles a table."""


class Network(NamedTuple):
    """On the variables 1 to `size`. No clause is empty, or holds a variable twice."""

    size: int
    clauses: list[list[int]]
    counted: set[int]
    weights: Weights


def with_ladders(plain: Formula, weights: Weights) -> Network:
    """For a formula with no XORs. Its clauses may still be long."""
    sets = map(set, plain.clauses.shared)
    clauses = [sorted(each, key=abs) for each in sets if len(each) == len(set(map(abs, each)))]
    draft = Draft(clauses, [], set(plain.counted))
    size = encode_as_ladders(draft, plain.variables, LONGEST_TABLED + 1)
    return Network(size, draft.clauses, draft.counted | draft.determined, weights)


def network_of(plain: Formula, weights: Weights) -> Network:
    """For a formula with no XORs. Pieces of long clauses get names, which are counted if all of the piece is."""
    (size, clauses, counted, _), short, piece = with_ladders(plain, weights), [], LONGEST_TABLED // 2
    for clause in clauses:
        rest = clause[::-1]
        while len(rest) > LONGEST_TABLED:
            size += 1
            named, rest[-piece:] = rest[-piece:], [size]
            short += [[-size, *named], *([size, -literal] for literal in named)]
            if counted.issuperset(map(abs, named)):
                counted.add(size)
        short.append(rest)
    return Network(size, short, counted, weights)
