"""Each payoff has an expectation of at most 1 at the true count, summed exactly over every outcome there is."""

import math
from itertools import product

import pytest

from xorc.theory.evidence import BatchBet, CellBet, Evidence, Odds, against_estimate, against_probe
from xorc.theory.tally import Space, Tally
from xorc.theory.variance import Spread, VarianceBound, variance_bound

M = 4
SETS = {
    "one": {5: 1},
    "subcube": dict.fromkeys(range(4), 1),
    "ball": dict.fromkeys((0, 1, 2, 4, 8), 1),
    "everything": dict.fromkeys(range(16), 1),
    "shares": {0: 1, 1: 0.5, 3: 0.9, 7: 0.01, 12: 0.3},
}


def cells(shares, rows, density):
    """The chance and the size of the cell of each hash."""
    xors = list(product(range(1 << M), (0, 1)))
    for hash_ in product(xors, repeat=rows):
        chance = math.prod(
            density ** mask.bit_count() * (1 - density) ** (M - mask.bit_count()) / 2 for mask, _ in hash_
        )
        passing = [
            share for word, share in shares.items() if all((word & mask).bit_count() % 2 == odd for mask, odd in hash_)
        ]
        yield chance, sum(passing)


@pytest.mark.parametrize("name, rows, density", list(product(SETS, (1, 2), (0.1, 0.5))))
def test_cells_and_probes(name, rows, density):
    outcomes, count = list(cells(SETS[name], rows, density)), sum(SETS[name].values())
    bits = math.log2(count)
    for expected, ratio, tangent_at in product((0.05, 0.4, 1, 4), (1.1, 1.8, 4), (2, 12)):
        bet = CellBet.around(expected, ratio, rows, VarianceBound(M, 1).spread(tangent_at, rows, density))
        for payoff in (bet.against_more, bet.against_fewer):
            assert 0 <= sum(chance * payoff(size)(bits) for chance, size in outcomes) <= 1 + 1e-9
    if density == 0.5:
        assert sum(chance * against_probe(rows, not size)(bits) for chance, size in outcomes) <= 1 + 1e-9


@pytest.mark.parametrize("high, spread", [(0.3, Spread(1, 0)), (1, Spread(6, 0.5)), (9, Spread(1.3, 0.1))])
def test_the_mean_in_a_bet_against_more_stays_between_0_and_the_turn(high, spread):
    """With next to no models the cell is empty, and must pay no more than 1. More models never pay less."""
    payoff = CellBet(3, spread, 0, high).against_more(0)
    assert payoff(-100) == pytest.approx(1)
    pays = [payoff(step / 4) for step in range(-40, 80)]
    assert pays == sorted(pays)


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


def test_an_estimate_pays_its_ratio_to_the_count_and_nothing_if_it_is_0():
    assert against_estimate(12)(10) == 4
    assert against_estimate(-math.inf)(10) == against_estimate(0)(1000) == 0


@pytest.mark.parametrize("delta", [0.2, 0.001])
def test_each_end_is_ruled_out_at_2_over_delta(delta):
    """All is staked on one estimate, or on samples that all miss. So each end has a closed form."""
    evidence = Evidence(delta, 60)
    evidence.add_estimate(30, 1 - 1e-12)
    assert evidence.lower == pytest.approx(30 - math.log2(2 / delta), abs=1e-3)
    evidence = Evidence(delta, 60)
    evidence.add_batch(BatchBet(Odds(60), 20), 1000, 0)
    assert evidence.upper == pytest.approx(60 + math.log2(1 - (delta / 2) ** (1 / 1000)), abs=1e-3)


def test_ends_that_meet_at_the_ceiling_give_an_estimate_though_the_cells_say_more():
    tally = Tally(0.8, 0.2, 1, 1 << 20)
    tally.guess_at(20)
    space = Space(variance_bound(20, 1))
    for _ in range(500):
        plan = tally.plan(space)
        tally.take(plan, plan.cap - 1)
    assert tally.evidence.lower == pytest.approx(20, abs=1e-3)
    assert tally.interval()[0] <= tally.estimate() <= 1 << 20


@pytest.mark.parametrize("epsilon", [1e-3, 1e-6])
def test_a_tiny_tolerance_is_reached(epsilon):
    tally = Tally(epsilon, 0.2, 1, 1 << 60)
    tally.guess_at(59)
    size = round(200 / epsilon**2)
    tally.take_batch(tally.plan_batch(Odds(60), size), size, size // 2)
    lower, upper = tally.interval()
    assert lower <= 1 << 59 <= upper
    assert tally.estimate() == pytest.approx(1 << 59, rel=epsilon)
