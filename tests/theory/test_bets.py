"""Each payoff has an expectation of at most 1 at the true count, summed exactly over every outcome there is."""

import math
from collections import Counter
from itertools import product

import pytest

from xorc.theory.bets import BatchBet, CellBet, Odds, Reading, against_estimate
from xorc.theory.cell_plan import Need, Space, floor_of, plan_cell
from xorc.theory.confidence import ConfidenceSequence
from xorc.theory.evidence import CELL_STAKE, SIDE_RISK, Evidence
from xorc.theory.hashing import Shape
from xorc.theory.variance import Spread, VarianceBound, variance_bound

M = 4
SETS = {
    "one": {5: 1},
    "subcube": dict.fromkeys(range(4), 1),
    "ball": dict.fromkeys((0, 1, 2, 4, 8), 1),
    "everything": dict.fromkeys(range(16), 1),
    "shares": {0: 1, 1: 0.5, 3: 0.9, 7: 0.01, 12: 0.3},
}


def halved(cells, density):
    """The chance of each set of models after one more XOR."""
    smaller = Counter()
    for (words, chance), mask, odd in product(cells.items(), range(1 << M), (0, 1)):
        passing = frozenset(word for word in words if (word & mask).bit_count() % 2 == odd)
        smaller[passing] += chance * density ** mask.bit_count() * (1 - density) ** (M - mask.bit_count()) / 2
    return smaller


def readings(shares, rows, density, cap, depths):
    """The chance of each outcome of a cell."""
    cells, outcomes = {frozenset(shares): 1.0}, Counter()
    for _ in range(rows):
        cells = halved(cells, density)
    for depth in range(depths + 1):
        sizes = {words: sum(map(shares.get, words)) for words in cells}
        for words, size in sizes.items():
            if size < cap or depth == depths:
                outcomes[Reading(min(size, cap), depth, size < cap)] += cells.pop(words)
        cells = halved(cells, density)
    return outcomes


def mean_payoffs(bet, outcomes, count):
    return [
        sum(chance * e_value(reading)(math.log2(count)) for reading, chance in outcomes.items())
        for e_value in (bet.against_more, bet.against_fewer)
    ]


def best_shown(bet, reading, count):
    """The most that a cell shows against fewer on its way to this outcome. It was full at each earlier depth."""
    earlier = [Reading(bet.cap, depth, False) for depth in range(reading.depth)]
    return max(bet.against_fewer(each)(math.log2(count)) for each in (Reading(), *earlier, reading))


@pytest.mark.parametrize("name, rows, density", list(product(SETS, (0, 1, 2), (0.1, 0.5))))
def test_cells(name, rows, density):
    count, bound, most = sum(SETS[name].values()), VarianceBound(M, 1), 0
    for cap, depths in product((1, 2, 3, 7), (0, 1, 4)):
        outcomes = readings(SETS[name], rows, density, cap, depths)
        for fit, tangent_at, offset in product((cap / 3, cap / 1.3, cap), (2, 12), (None, 0.2, 3)):
            floor = floor_of(bound, Shape(rows, density), depths, fit / 2)
            bet = CellBet(rows, bound.spread(tangent_at, rows, density), floor, cap, fit, offset)
            means = mean_payoffs(bet, outcomes, count)
            means[1] = sum(chance * best_shown(bet, reading, count) for reading, chance in outcomes.items())
            assert 0 <= (sum(means) / 2 if offset is None else max(means)) <= 1 + 1e-9
            most = max(most, *means)
    assert most > 0.85


@pytest.mark.parametrize("offset", [None, 0.2])
def test_a_cell_is_unfair_if_the_variance_of_its_further_xors_is_ignored(offset):
    outcomes = readings(SETS["everything"], 0, 0.1, 3, 4)
    bet = CellBet(0, VarianceBound(M, 1).spread(16, 0, 0.1), 0, 3, 1, offset)
    assert sum(mean_payoffs(bet, outcomes, 16)) > 2


@pytest.mark.parametrize("offset", [None, 0.5])
def test_a_cell_that_was_full_where_a_count_is_judged_pays_only_what_being_full_shows(offset):
    """The count 2^5 is judged at depth 2. Whatever came later, all that is known there is a size of at least 12."""
    bet = CellBet(0, Spread(1, 0), 0.25, 12, 8, offset)
    for reading in (Reading(0, 3, True), Reading(11, 9, True)):
        assert bet.against_more(reading)(5) == 0
        assert bet.against_fewer(reading)(5) <= bet.against_fewer(Reading(12, 2, False))(5)
    assert bet.against_fewer(Reading(11, 1, False))(5) == 0 == bet.against_more(Reading(0, 2, False))(5)


@pytest.mark.parametrize("m, d", [(30, 1), (400, 1), (155, 20)])
@pytest.mark.parametrize("deeper_variance", [floor_of, lambda *_: 0.0], ids=["as it is", "however small"])
def test_the_payoffs_of_a_planned_cell_are_monotone_in_the_count(monkeypatch, m, d, deeper_variance):
    monkeypatch.setattr("xorc.theory.cell_plan.floor_of", deeper_variance)
    space = Space(variance_bound(m, d), prefer_dense=False)
    for ratio, is_first, found, bits in product((1.05, 1.8, 4), (True, False), (0, 100), (3, m / 4, m / 2)):
        bet = plan_cell(space, Need(2.4, ratio, is_first), bits, found).bet
        counts = [bet.scale + math.log2(bet.fit) + step / 4 for step in range(-24, 24)]
        for reading in map(Reading._make, product((0, bet.fit / 2, bet.cap - 1), (0, 1, 5), (True, False))):
            rising, falling = (list(map(pay(reading), counts)) for pay in (bet.against_more, bet.against_fewer))
            assert (rising, falling) == (sorted(rising), sorted(falling, reverse=True))


def test_only_the_first_bet_may_double_its_payoffs():
    sequence, space = ConfidenceSequence(0.8, 0.2, 1, 1 << 40), Space(variance_bound(40, 1))
    sequence.guess_at(20)
    assert [sequence.open_cell(space).bet.offset is None for _ in range(2)] == [True, False]
    sequence = ConfidenceSequence(0.8, 0.2, 1, 1 << 40)
    sequence.open_batch(Odds(40), 5)
    sequence.take_batch(0)
    assert sequence.open_cell(space).bet.offset is not None


def test_samples_that_overtake_a_cell_lose_its_stake_for_good():
    sequence = ConfidenceSequence(0.8, 0.2, 1, 1 << 40)
    sequence.guess_at(20)
    plan = sequence.open_cell(Space(variance_bound(40, 1)))
    sequence.open_batch(Odds(40), 5)
    sequence.glimpse_cell(Reading(40, 0, False))
    sequence.take_cell(plan, Reading(40, 0, True))
    lost, main = math.log(1 - CELL_STAKE), sequence.evidence.main
    assert (main.log_against_more(30), main.log_against_fewer(10)) == pytest.approx((lost, lost))
    assert sequence.interval() == (1, 1 << 40)


def test_a_part_of_a_cell_gives_a_lower_bound_and_leaves_the_bet_open():
    sequence = ConfidenceSequence(0.8, 0.2, 1, 1 << 40)
    sequence.guess_at(20)
    rows = sequence.open_cell(Space(variance_bound(40, 1))).shape.rows
    sequence.glimpse_cell(Reading(16, 0, False))
    assert rows + 2 < sequence.evidence.lower < rows + 4
    assert (sequence.interval()[1], sequence.evidence.main.is_empty) == (1 << 40, True)


@pytest.mark.parametrize("chance, size, tilt", list(product((1e-9, 0.01, 0.4, 1), (1, 30), (0.05, 0.6, 2.4))))
def test_batches(chance, size, tilt):
    def expectation(log_payoff, true_chance):
        return sum(
            math.comb(size, hits)
            * true_chance**hits
            * (1 - true_chance) ** (size - hits)
            * math.exp(log_payoff(size, hits, bits))
            for hits in range(size + 1)
        )

    bits = 40 + math.log2(chance)
    exact, rounded = BatchBet(Odds(40), tilt), BatchBet(Odds(40, 0.1, 1e-3), tilt)
    assert expectation(exact.log_against_more, chance) == pytest.approx(1)
    assert expectation(exact.log_against_fewer, chance) == pytest.approx(1)
    for moved in (max(chance * 2**-0.1 - 1e-3, 0), min(chance * 2**0.1 + 1e-3, 1)):
        assert expectation(rounded.log_against_more, moved) <= 1 + 1e-9
        assert expectation(rounded.log_against_fewer, moved) <= 1 + 1e-9


def test_an_open_estimate_has_lost_its_stake_until_it_is_paid():
    evidence = Evidence(0.2, 20)
    pay = evidence.open_estimate(0.5)
    assert evidence.side.log_against_fewer(10) == pytest.approx(math.log(0.5))
    pay(12)
    assert evidence.side.log_against_fewer(10) == pytest.approx(math.log(0.5 + 0.5 * 4))


def test_bets_carry_over_to_a_count_that_is_smaller_by_an_exact_factor():
    earlier, later = ConfidenceSequence(0.8, 0.2, 1, 1 << 20), ConfidenceSequence(0.8, 0.2, 1, 1 << 17)
    earlier.guess_at(15)
    earlier.open_batch(Odds(20), 320)
    earlier.take_batch(10)
    later.inherit(earlier, 8)
    for bits in (13.0, 16.0):
        assert later.evidence.main.log_against_more(bits - 3) == earlier.evidence.main.log_against_more(bits)
        assert later.evidence.main.log_against_fewer(bits - 3) == earlier.evidence.main.log_against_fewer(bits)


def test_an_estimate_pays_its_ratio_to_the_count_and_nothing_if_it_is_0():
    assert against_estimate(12)(10) == 4
    assert against_estimate(-math.inf)(10) == against_estimate(0)(1000) == 0


@pytest.mark.parametrize("delta", [0.2, 0.001])
def test_each_end_is_ruled_out_at_2_over_its_part_of_delta(delta):
    """All is staked on one estimate, or on samples that all miss. So each end has a closed form."""
    evidence = Evidence(delta, 60)
    evidence.open_estimate(1 - 1e-12)(30)
    assert evidence.lower == pytest.approx(30 - math.log2(2 / delta / SIDE_RISK), abs=1e-3)
    evidence = Evidence(delta, 60)
    evidence.add_batch(BatchBet(Odds(60), 20), 1000, 0)
    assert evidence.upper == pytest.approx(60 + math.log2(1 - (delta * (1 - SIDE_RISK) / 2) ** (1 / 1000)), abs=1e-3)


def test_ends_that_meet_at_the_ceiling_give_an_estimate_though_the_cells_say_more():
    sequence = ConfidenceSequence(0.8, 0.2, 1, 1 << 20)
    sequence.guess_at(20)
    space = Space(variance_bound(20, 1))
    for _ in range(100):
        plan = sequence.open_cell(space)
        sequence.take_cell(plan, Reading(plan.bet.cap - 1, 0, True))
    assert sequence.evidence.lower == pytest.approx(20, abs=1e-3)
    assert sequence.interval()[0] <= sequence.estimate() <= 1 << 20


@pytest.mark.parametrize("epsilon", [1e-3, 1e-6])
def test_a_tiny_tolerance_is_reached(epsilon):
    sequence = ConfidenceSequence(epsilon, 0.2, 1, 1 << 60)
    sequence.guess_at(59)
    size = round(200 / epsilon**2)
    sequence.open_batch(Odds(60), size)
    sequence.take_batch(size // 2)
    lower, upper = sequence.interval()
    assert lower <= 1 << 59 <= upper
    assert sequence.estimate() == pytest.approx(1 << 59, rel=epsilon)
