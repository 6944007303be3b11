"""The bound on a hashed draw, against its law over every possible hash."""

import math
from collections import defaultdict
from itertools import product

import pytest

from xorc.theory.bias import bias_of, shape_within
from xorc.theory.variance import variance_bound

M = 5
WORDS = range(1 << M)
SETS = {
    "ball": ({word: 1.0 for word in WORDS if word.bit_count() <= 2}, 1),
    "ball and a loner": ({word: 1.0 for word in WORDS if word.bit_count() in (0, 1, 2, 5)}, 1),
    "even words": ({word: 1.0 for word in WORDS if word.bit_count() % 2 == 0}, 2),
    "shares": ({word: 1 / (1 + word % 3) for word in WORDS if word % 5}, 1),
}


def law_of_a_pick(shares, rows, density):
    """Before an empty cell is drawn again, which only adds to each chance."""
    law = defaultdict(float)
    for masks in product(WORDS, repeat=rows):
        taken = sum(map(int.bit_count, masks))
        chance = density**taken * (1 - density) ** (M * rows - taken) / 2**rows
        cells = defaultdict(list)
        for word in shares:
            cells[tuple((word & mask).bit_count() % 2 for mask in masks)].append(word)
        for cell in cells.values():
            size = sum(map(shares.get, cell))
            for word in cell:
                law[word] += chance * shares[word] / size
    return law


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("rows, density", [(1, 0.1), (2, 0.05), (2, 0.25), (2, 0.5)])
def test_no_model_is_rarer_than_the_bound_allows(name, rows, density):
    shares, distance = SETS[name]
    total, law = sum(shares.values()), law_of_a_pick(shares, rows, density)
    rarest = min(law[word] * total / share for word, share in shares.items())
    for least in (total, total / 2, 2):
        spread = variance_bound(M, distance).spread(math.ceil(least), rows, density)
        assert rarest >= 1 - bias_of(spread, least / 2**rows)


@pytest.mark.parametrize("bias", [0.5, 0.02, 0.001])
@pytest.mark.parametrize("m, d, bits", [(40, 1, 20.5), (300, 1, 120.0), (155, 20, 32.0)])
def test_the_shape_is_within_the_bias_with_cells_that_are_not_needlessly_large(bias, m, d, bits):
    bound = variance_bound(m, d)
    shape, mean = (found := shape_within(bias, bound, bits, m, False)), 2 ** (bits - found.rows)
    assert bias_of(bound.spread(round(2**bits), shape.rows, shape.density), mean) <= bias
    assert mean < 3 / bias


def test_a_distance_shortens_the_xors():
    near, far = (shape_within(0.02, variance_bound(155, d), 32.0, 155, False) for d in (1, 20))
    assert far.density < near.density / 2


def test_few_models_are_listed_whole():
    assert shape_within(0.02, variance_bound(30, 1), 6.0, 30, True).rows == 0
