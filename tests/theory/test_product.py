"""The bet on a product of estimates is fair, by exact expectations where the estimates are at their worst."""

import math
from functools import cache
from itertools import product

import pytest

from xorc.theory.bets import Odds
from xorc.theory.confidence import ConfidenceSequence
from xorc.theory.product import Estimate, ProductBet, cap_for, from_draws, hits_for


def first_small_cells(models, cap):
    """The law of the estimate over its mean for an affine space, on which an XOR keeps half, all or none."""

    @cache
    def law(size, rows):
        if size < cap:
            return {size << rows: 1.0}
        outcomes = {0: 0.5 / size}
        for kept, chance in ((size // 2, 1 - 1 / size), (size, 0.5 / size * (rows < 40))):
            for estimate, later in law(kept, rows + 1).items() if chance else ():
                outcomes[estimate] = outcomes.get(estimate, 0) + chance * later
        return outcomes

    return {estimate / models: chance for estimate, chance in law(models, 0).items()}


def draws_until(hits, chance):
    """The same for sampling."""
    return {
        2 ** from_draws(hits, draws, Odds(0.0)).low / chance: math.exp(
            math.log(math.comb(draws - 1, hits - 1)) + hits * math.log(chance) + (draws - hits) * math.log1p(-chance)
        )
        for draws in range(hits, round((3 * hits + 40) / chance))
    }


def assert_has_variance(law, variance, nearly):
    assert sum(ratio * chance for ratio, chance in law.items()) == pytest.approx(1, abs=1e-6)
    assert nearly * variance < sum((ratio - 1) ** 2 * chance for ratio, chance in law.items()) <= variance


@pytest.mark.parametrize("cap", [8, 64, 1024])
def test_the_first_small_cell_has_the_variance_asked_for(cap):
    variance = 3 / (cap - 3)
    assert_has_variance(first_small_cells(1 << 20, cap_for(variance) - 1e-6), variance, nearly=0.4)


@pytest.mark.parametrize("variance", [1, 0.25, 1 / 30])
def test_draws_until_so_many_hits_have_the_variance_asked_for(variance):
    assert_has_variance(draws_until(hits_for(variance, Odds(0.0)), 0.005), variance, nearly=0.9)


def mean_payoffs(bet, laws, doubt=0.0):
    """At the true count, which is 1. Parts that are missing are known to within `doubt` bits."""
    more = fewer = 0.0
    for outcome in product(*(law.items() for law in laws)):
        ratios, chances = zip(*outcome)
        bits = math.log2(math.prod(ratios)) if all(ratios) else -math.inf
        estimate = Estimate(bits - doubt, bits + doubt)
        more += math.prod(chances) * bet.against_more(estimate)(0.0)
        fewer += math.prod(chances) * bet.against_fewer(estimate)(0.0)
    return more, fewer


def two_point(variance, sign):
    """An estimate with exactly this variance that is seldom far off, on that side."""
    far = sign * math.sqrt(variance) * 2
    return {1 + far: 0.2, 1 - far / 4: 0.8}


@pytest.mark.parametrize("offset", [None, 0.3, 1.0, 2.5])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_bet_is_fair_and_wastes_little(offset, sign):
    bet = ProductBet(0.3, offset)
    laws = [two_point(variance, sign) for variance in bet.shares([1, 4, 4, 30, 2])]
    more, fewer = mean_payoffs(bet, laws)
    if offset is None:
        assert more + fewer == pytest.approx(2)
    else:
        assert 0.7 < max(more, fewer) <= 1 + 1e-9
    early_more, early_fewer = mean_payoffs(bet, laws[:3], doubt=0.1)
    assert early_more <= more and early_fewer <= fewer


def test_rounding_widens_an_estimate_both_ways():
    exact, (low, high) = from_draws(60, 6000, Odds(20.0)).low, from_draws(60, 6000, Odds(20.0, 1e-3, 1e-9))
    assert low < exact - 1e-3 < exact + 1e-3 < high
    assert from_draws(60, 10**9, Odds(20.0, 0.0, 1e-9)).low == -math.inf


@pytest.mark.parametrize("epsilon, delta, most", [(0.8, 0.2, 1), (0.05, 0.2, 1), (20, 0.2, 1), (0.8, 1e-6, 16)])
def test_a_few_rounds_reach_the_tolerance(epsilon, delta, most):
    sequence, rounds = ConfidenceSequence(epsilon, delta, 1, 1 << 300), 0
    while sequence.estimate() is None:
        sequence.show_product(sequence.open_product(), Estimate(100.0, 100.0), is_settled=True)
        sequence.guess_at(100.0)
        rounds += 1
        assert rounds <= most
    assert sequence.interval()[0] < 1 << 100 < sequence.interval()[1]


def test_a_round_that_is_given_up_loses_its_stake_and_keeps_what_it_ruled_out():
    sequence = ConfidenceSequence(0.8, 0.2, 1, 1 << 300)
    sequence.show_product(sequence.open_product(), Estimate(50.0, 150.0), is_settled=False)
    main = sequence.evidence.main
    assert main.log_against_more(200.0) == main.log_against_fewer(1.0) == pytest.approx(math.log(0.15))
    assert 49 < sequence.evidence.lower < 50 < 150 < sequence.evidence.upper < 152
    assert sequence.open_product().offset is not None
