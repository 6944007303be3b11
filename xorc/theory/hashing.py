"""Choose a hash's density from the variance bound, and draw the hash."""

import math
import random
from collections.abc import Sequence
from functools import lru_cache

from xorc import gf2
from xorc.formula import Xor
from xorc.records import NamedTuple
from xorc.theory.powers import LN2, ceiling_of_power
from xorc.theory.variance import DENSE, Spread, VarianceBound, least_density, log_excess

EXTRA_VARIANCE = 0.3
"""Short XORs may add this share of a cell's mean to its variance."""


class Shape(NamedTuple):
    """A hash of `rows` XORs that take each variable with probability `density`."""

    rows: int
    density: float
    reduced: bool = True

    def mean_length(self, m: int) -> float:
        return min(m * self.density, (m - self.rows) / 2 + 1) if self.reduced else m * self.density


@lru_cache(maxsize=1024)
def choose_shape(bound: VarianceBound, rows: int, mean_bits: int, prefer_dense: bool) -> tuple[Shape, Spread]:
    """The sparsest hash that adds little variance to a cell of about 2^mean_bits models.

    With `prefer_dense`, a dense hash is taken where row reduction makes it as short.
    """
    density, slack = DENSE, bound.m - rows
    models = ceiling_of_power(rows + mean_bits)
    if rows:
        packing = bound.packing(models)
        allowed = math.log(EXTRA_VARIANCE) + rows * LN2
        density = least_density(lambda each: log_excess(packing, rows, each) <= allowed)
        if prefer_dense and density * bound.m >= slack / 2 + 1:
            density = DENSE
    return Shape(rows, density), bound.spread(models, rows, density)


def draw_hash(shape: Shape, variables: Sequence[int], rng: random.Random) -> list[Xor]:
    m = len(variables)
    if shape.reduced and shape.density >= DENSE:
        rows = [list(gf2.ones(row)) for row in _full_rank_rows(shape.rows, m, rng)]
    else:
        rows = [_sparse_row(shape.density, m, rng) for _ in range(shape.rows)]
    xors = [Xor(tuple([variables[column] for column in row]), rng.random() < 0.5) for row in rows]
    if shape.density < DENSE and shape.mean_length(m) < m * shape.density:  # the same cell, from shorter rows
        reduced = gf2.echelon(gf2.row_of(row) << 1 | xor.odd for row, xor in zip(rows, xors)).values()
        xors = [Xor(tuple([variables[at] for at in gf2.ones(row >> 1)]), bool(row & 1)) for row in reduced]
    return xors


def draw_further(shape: Shape, variables: Sequence[int], rows: int, rng: random.Random) -> list[Xor]:
    """More XORs for a hash of that shape, each drawn by itself."""
    m = len(variables)
    columns = [_sparse_row(shape.density, m, rng) for _ in range(rows)]
    return [Xor(tuple([variables[column] for column in row]), rng.random() < 0.5) for row in columns]


def draw_short(rows: int, length: int, variables: Sequence[int], rng: random.Random) -> list[Xor]:
    """Far shorter than the variance bound allows. Variables are dealt like cards, so all are used about as often."""
    xors: list[Xor] = []
    deck: list[int] = []
    length = min(length, len(variables))
    for _ in range(rows):
        if len(deck) <= length:  # the XORs of two whole decks would have the same sum
            deck = rng.sample(variables, len(variables))
        xors.append(Xor(tuple(sorted(deck.pop() for _ in range(length))), rng.random() < 0.5))
    return xors


def _sparse_row(density: float, m: int, rng: random.Random) -> list[int]:
    """Jump from one taken column to the next: the gaps are geometric."""
    log_skip = math.log1p(-density)
    columns, column = [], -1
    while (column := column + 1 + int(math.log(1 - rng.random()) / log_skip)) < m:
        columns.append(column)
    return columns


def _full_rank_rows(rows: int, m: int, rng: random.Random) -> list[int]:
    """A uniform subspace in reduced form, drawn through its dual when that is smaller.

    Full rank only lowers the chance that two models share a cell, so the dense bound holds.
    """
    basis: dict[int, int] = {}
    while len(basis) < min(rows, m - rows):
        gf2.insert(basis, rng.getrandbits(m))
    return list(gf2.echelon(basis.values()).values()) if rows <= m - rows else gf2.null_space(basis.values(), m)
