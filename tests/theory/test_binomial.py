"""The intervals against the binomial law itself."""

import math

import pytest

from xorc.theory.binomial import deviations, interval, trials_for


def chance(trials, p, hits):
    return sum(math.comb(trials, each) * p**each * (1 - p) ** (trials - each) for each in hits)


@pytest.mark.parametrize("risk", [0.3, 1e-3, 1e-9])
@pytest.mark.parametrize("trials", [1, 2, 7, 60, 200])
def test_each_end_holds_clopper_and_pearsons_and_is_within_a_hit_of_it(trials, risk):
    for hits in range(trials + 1):
        lower, upper = interval(hits, trials, deviations(risk))
        assert lower == 0 or chance(trials, lower, range(hits, trials + 1)) <= risk / 2
        assert upper == 1 or risk / 2.01 <= chance(trials, upper, range(hits + 2))
        assert upper == 1 or chance(trials, upper, range(hits + 1)) <= risk / 2


@pytest.mark.parametrize("error", [0.5, 0.1, 0.02])
def test_enough_trials_give_the_error_whatever_the_hits(error):
    trials = trials_for(error, z := deviations(1e-4))
    reaches = [interval(hits, trials, z)[1] - hits / trials for hits in range(trials + 1)]
    assert error / 1.5 < max(reaches) <= error - 0.5 / trials
