"""The variance bound, and the paper's numbers."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise, product
from xml.etree import ElementTree

import pytest

from xorc.codes.catalogue import find_code
from xorc.planning.planner import Criterion, plan_row
from xorc.theory.bets import CellBet, Reading
from xorc.theory.hashing import Shape, draw_hash
from xorc.theory.paper import least_votes, plan_ballot, relative_variance
from xorc.theory.variance import Spread, VarianceBound

from reference import codewords
from shell import SAMPLES, as_json, output

# Table 1 of Boreale and Gorla: λ·m at d = 1, 5 and 20. The paper prints 4.37 for the 4.34.
TABLE_1 = {
    (50, 13): (16.85, 11.76, 3.88),
    (50, 16): (15.38, 11.36, 4.1),
    (50, 20): (13.26, 10.26, 4.34),
    (50, 30): (9.57, 8.02, 4.75),
    (50, 39): (7.08, 6.2, 4.45),
    (100, 11): (39.05, 23.65, 7.4),
    (100, 15): (35.44, 25.26, 8.07),
    (100, 25): (27.09, 21.33, 9.14),
    (119, 7): (50.18, 25.07, 7.6),
    (136, 9): (55.63, 30.66, 9.46),
    (149, 11): (60.6, 35.24, 11.02),
    (352, 10): (147.99, 81.42, 25.31),
}

SETS = {
    "subcube": (10, list(range(64))),
    "ball": (10, [word for word in range(1024) if word.bit_count() <= 2]),
    "everything": (6, list(range(64))),
    "even words": (8, [word for word in range(256) if word.bit_count() % 2 == 0]),
    "hamming code": (10, codewords(find_code("hamming", 6).generator())),
    "bch code": (15, codewords(find_code("bch:15,2", 7).generator())),
    "scattered": (14, random.Random(1).sample(range(1 << 14), 50)),
}


@pytest.mark.parametrize("m, s", TABLE_1)
def test_table_1(m, s):
    lengths = [plan_row(m, s, d, Criterion(beta=2, gamma=0.8)).length for d in (1, 5, 20)]
    assert lengths == pytest.approx(TABLE_1[m, s], abs=0.011)


def test_johnsons_bound_shortens_rows():
    assert plan_row(50, 20, 5, Criterion(2, 0.8, "johnson")).length == pytest.approx(8.76, abs=0.01)


@pytest.mark.parametrize("n, crossover", [(155, 10), (123, 14)])
def test_the_crossover_of_ldpc155_at_32_variables(n, crossover):
    criterion = Criterion()
    paying = [s for s in range(1, 31) if plan_row(n, s, 20, criterion).length <= plan_row(32, s, 1, criterion).length]
    assert paying == list(range(1, crossover + 1))


def exact_variance(m, words, rows, density):
    """From the chance that one XOR treats two words alike, summed over every XOR there is."""
    differences = Counter((one ^ other).bit_count() for one in words for other in words)
    square = 0
    for distance, pairs in differences.items():
        taken = range(0, distance + 1, 2)
        alike = sum(math.comb(distance, k) * density**k * (1 - density) ** (distance - k) for k in taken)
        square += pairs * (alike / 2) ** rows
    return square - (len(words) / 2**rows) ** 2


@pytest.mark.parametrize("name, kind", list(product(SETS, ["paper", "johnson"])))
def test_both_bounds_lie_above_the_exact_variance(name, kind):
    m, words = SETS[name]
    bound = VarianceBound(m, min((one ^ other).bit_count() for one, other in combinations(words, 2)), kind)
    assert bound.can_hold(len(words))
    for rows, density in product((1, 3, 5), (0.01, 0.1, 0.3, 0.5)):
        mean, exact = len(words) / 2**rows, exact_variance(m, words, rows, density)
        assert exact <= relative_variance(bound, rows, math.log2(mean) - 1e-12)(density) * mean**2 + 1e-6
        for tangent_at in (2, len(words), 8 * len(words)):
            assert exact <= bound.spread(tangent_at, rows, density).variance(mean) + 1e-9


@pytest.mark.parametrize(
    "shape", [Shape(3, 0.15), Shape(3, 0.5), Shape(7, 0.5), Shape(6, 0.4), Shape(3, 0.5, reduced=False)]
)
def test_drawn_hashes_have_the_mean_and_variance_that_the_proof_uses(shape):
    m, words = SETS["ball"]
    rng, sizes = random.Random(1), []
    for _ in range(4000):
        masks = [(sum(1 << v for v in xor.variables), xor.odd) for xor in draw_hash(shape, range(m), rng)]
        sizes.append(sum(all((word & mask).bit_count() % 2 == odd for mask, odd in masks) for word in words))
    mean, exact = len(words) / 2**shape.rows, exact_variance(m, words, shape.rows, shape.density)
    variance = sum((size - mean) ** 2 for size in sizes) / len(sizes)
    assert sum(sizes) / len(sizes) == pytest.approx(mean, abs=4 * math.sqrt(exact / len(sizes)))
    assert 0.75 * exact < variance < 1.15 * exact


@pytest.mark.parametrize("offset, spread", list(product((None, 0.3, 6), (Spread(1, 0), Spread(1.3, 0.08)))))
def test_payoffs_are_monotone_and_fair_against_the_worst_two_point_cells(offset, spread):
    bet = CellBet(10, spread, 1.2 * spread.relative(40), 120, 80, offset)
    counts = [10 + step / 8 for step in range(-40, 120)]
    for reading in map(Reading._make, product((0, 1, 5, 100), (0, 1, 3), (False, True))):
        more, fewer = (list(map(e_value(reading), counts)) for e_value in (bet.against_more, bet.against_fewer))
        assert all(low <= high + 1e-9 for rising in (more, fewer[::-1]) for low, high in pairwise(rising))
    for bits, chance in product([bits for bits in counts if 2 ** (bits - 10) <= bet.fit], (0.01, 0.2, 0.5, 0.9)):
        mean = 2 ** (bits - 10)
        deviation, odds = math.sqrt(spread.variance(mean)), math.sqrt(chance / (1 - chance))
        high, low = (Reading(size, 0, True) for size in (mean + deviation / odds, mean - deviation * odds))
        means = [
            chance * e_value(high)(bits) + (1 - chance) * e_value(low)(bits)
            for e_value in (bet.against_more, bet.against_fewer)
        ]
        assert (sum(means) / 2 if offset is None else max(means)) <= 1 + 1e-9


@pytest.mark.parametrize("error, allowed", [(0.354, 0.02), (0.1, 0.2), (0.45, 0.001)])
def test_the_votes_are_the_least_that_suffice(error, allowed):
    def tail(t):
        return sum(math.comb(t, k) * error**k * (1 - error) ** (t - k) for k in range(t // 2 + 1, t + 1))

    votes = least_votes(error, allowed)
    assert tail(votes) <= allowed
    assert votes == 1 or tail(votes - 2) > allowed


def test_a_large_alpha_falls_back_to_dense_hashes_and_their_own_error():
    ballot = plan_ballot(VarianceBound(32, 1), 10, alpha=10, beta=1.5, delta=0.1)
    assert ballot == (0.5, least_votes(2**-1.5 / (1 + 2**-1.5), 0.1 / 5))


def test_plan_takes_lists_and_thousands_of_variables():
    rows = as_json("plan", "--m", "50,4000", "--s", "39-40", "--d", "1,20", "--bound", "johnson")
    assert [(row["m"], row["s"], row["d"]) for row in rows] == list(product((50, 4000), (39, 40), (1, 20)))
    assert [row["density"] is None for row in rows] == [False, True] * 2 + [False] * 4


def test_plan_ranks_the_codes_for_a_formula():
    own, *offers = as_json("plan", SAMPLES / "queens.cnf")
    assert (own["m"], own["s"], own["d"]) == (64, 5, 1)
    assert [offer["length"] for offer in offers] == sorted(offer["length"] for offer in offers)
    assert all(offer["breaks_even"] == (offer["length"] <= own["length"]) for offer in offers)
    assert next(offer["extra_xors"] for offer in offers if offer["code"] == "ldpc155") == 91


def test_plan_draws_png_and_svg(tmp_path):
    for name in ("figures.png", "figures.svg"):
        output("plan", "--m", 32, "--plot", tmp_path / name)
    assert (tmp_path / "figures.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(tmp_path / "figures.svg").getroot().tag.endswith("svg")
    assert "n = 155: shorter up to s = 10" in (tmp_path / "figures.svg").read_text()
