"""Independent parts, through the solver: their estimates, and counts of formulas that are made of several."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from statistics import fmean

import pytest

from benchmarks import families
from xorc import Formula
from xorc.algorithms import tididi
from xorc.algorithms.bounded_variance import DrawsUntil, FirstSmallCell
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.residual import Residual
from xorc.goals.components.method import ComponentTuning
from xorc.sat import Meter

from reference import brute_models
from shell import needs_exact
from steering import counted, counted_in_full, turns

BALL, BALL_SIZE = families.hamming_ball(16, 4), families.ball_size(16, 4)
WEIGHTED_BALL, BALL_WEIGHT = families.weighted_ball(9, 4, Fraction(1, 3), Fraction(2, 3))


@pytest.mark.parametrize("shares", [{}, {1: 0.5, -2: 0.75}])
@pytest.mark.parametrize("seed", range(12))
def test_the_first_small_cell_is_found_from_any_start(seed, shares):
    subject, cap = UnweightedFormula(families.random_cnf(9, 12, seed, shown=8), shares), 5.5
    models = [tuple(v if x else -v for v, x in enumerate(model, 1)) for model in brute_models(subject.formula)]
    rng, rows = random.Random(seed), 0
    while (size := sum(map(subject.share_of, models))) >= cap:
        row, rows = rng.getrandbits(9), rows + 1
        models = [model for model in models if sum(row >> x & 1 for x in model if x > 0) % 2 == row & 1]
    assert {FirstSmallCell(0, cap, start, seed).cell(subject, Meter()) for start in (0, 3, 5, 11)} == {(size, rows)}


@pytest.mark.parametrize("guess", [1.0, 300.0])
def test_draws_have_the_right_mean_whatever_the_guess(guess):
    coins = NaiveMonteCarlo(Residual(Formula.of([[1], [2], [3, 4]]), {}))
    estimates = [2 ** DrawsUntil(0, 4, guess, seed).run([coins], Meter()).low for seed in range(1500)]
    assert fmean(estimates) == pytest.approx(3, abs=4 * 3 * math.sqrt(1 / 2 / 1500))


APART = ComponentTuning(first_work=-1)
"""Take even cheap components apart."""


def assert_counted_apart(formula, truth, count=counted_in_full, **options):
    """Every interval on the way holds the count."""
    seen = []
    with turns() as methods:
        result = count(
            formula, APART, progress=seen.append, **{"engine": "approx", "jobs": 1, "delta": 0.05, **options}
        )
    assert result.complete and methods.count("components") > 2
    assert all(each.lower <= truth <= each.upper for each in seen)
    assert truth / Fraction(9, 5) <= result.estimate <= truth * Fraction(9, 5)
    return result, seen


@pytest.mark.parametrize("engine", ["cells", "sample"])
def test_weighted_and_projected_parts(engine):
    formula = families.side_by_side([BALL, WEIGHTED_BALL, families.injections(4, 7)])
    result, _ = assert_counted_apart(formula, BALL_SIZE * BALL_WEIGHT * math.perm(7, 4), engine=engine)
    assert (result.engine, result.exact) == (engine, False)


def test_the_upper_bound_falls_with_each_part_and_the_guess_is_good_before():
    formula = families.side_by_side([BALL] * 3)
    _, seen = assert_counted_apart(formula, BALL_SIZE**3, engine="cells", delta=0.2)
    firsts = list({each.upper: each for each in reversed(seen)}.values())
    assert len(firsts) >= 4
    assert all(abs(math.log2(each.guess / BALL_SIZE**3)) < 3 for each in firsts[:3])


def test_a_run_repeats_wherever_its_trials_run():
    formula = families.side_by_side([BALL] * 2)
    with ThreadPoolExecutor(2) as executor:
        results = [
            counted_in_full(formula, APART, engine="cells", jobs=2, **where) for where in ({}, {"executor": executor})
        ]
    assert len({(each.lower, each.estimate, each.upper) for each in results}) == 1


def test_parts_that_their_own_schedules_list_leave_the_count_exact():
    result, _ = assert_counted_apart(
        families.side_by_side([families.queens(8)] * 3), 92**3, counted, first_models=1, without=["exact"]
    )
    assert result.exact


def test_parts_with_lopsided_weights():
    ball, weight = families.weighted_ball(10, 8, Fraction(1), Fraction(1, 10**300))
    assert_counted_apart(families.side_by_side([ball, ball]), weight**2, engine="cells")


@needs_exact
def test_the_exact_counter_is_asked_about_one_part_at_a_time(monkeypatch):
    monkeypatch.setattr(tididi, "count_exactly", lambda task: task.factor * 1000 ** len(task.components))
    formula = replace(families.side_by_side([families.queens(8)] * 3), projection=None)
    assert counted_in_full(formula, engine="exact", first_models=1).estimate == 1000**3
