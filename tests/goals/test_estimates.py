"""Guesses: their errors are honest, and nothing unproved passes for proved."""

import math
import random

import pytest

import xorc
from benchmarks import families
from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.residual import Residual
from xorc.goals.count.goal import CountGoal
from xorc.portfolio.methods import estimating
from xorc.portfolio.state import State
from xorc.portfolio.strategy import Strategy
from xorc.runtime.job import Job
from xorc.runtime.options import Options
from xorc.sat import Meter
from xorc.theory.pooling import EstimatorRun, PooledGuess, most_trusted, pooled

from shell import PATIENCE, SAMPLES, here, run
from steering import counted

LATIN = families.shuffled(families.latin_squares(8), 1), families.LATIN_SQUARES[8]
FAMILIES = {
    "Latin squares": LATIN,
    "queens": (families.queens(16), families.QUEENS[16]),
    "permanent": families.permanent(17, 9, 1),
    "colourings": families.colourings(6, 20, 4),
    "spin glass": families.spin_glass(8, 16, 1),
}
HEURISTIC = {"engine": "heuristic", "jobs": 1, "timeout": PATIENCE, "delta": 1e-3}
NO_PROOF = ("tididi", "exact", "mini-buckets", "relaxation")


@pytest.mark.parametrize("name", FAMILIES)
def test_the_heuristic_engine_ends_near_the_count_and_says_that_it_is_unproved(name):
    formula, count = FAMILIES[name]
    result = xorc.count(families.shuffled(formula, 2), without=NO_PROOF, **HEURISTIC)
    assert (result.complete, result.proved, result.exact, result.engine) == (True, False, False, "heuristic")
    assert abs(result.log2_estimate - math.log2(count)) <= 4 * result.log2_guess_error
    assert result.lower <= count <= result.upper
    assert result.upper > 100 * result.estimate


def test_the_text_says_so_first_and_has_no_guarantee_line(tmp_path):
    xorc.write(LATIN[0], tmp_path / "latin.cnf")
    done = run("count", tmp_path / "latin.cnf", "--engine", "heuristic", *(f"--without={each}" for each in NO_PROOF))
    assert (done.returncode, done.stdout.startswith("c o unproved"), "c s pac" in done.stdout) == (0, True, False)


def test_what_the_heuristic_engine_can_prove_is_proved():
    result = xorc.count(SAMPLES / "queens.cnf", engine="heuristic")
    assert (result.estimate, result.proved, result.log2_guess_error) == (92, True, None)


def lower_bounds(seeds):
    """Each run ends once an estimator's error is small."""

    def is_close(result):
        return (result.log2_guess_error or 1) < 0.25

    options = HEURISTIC | {"delta": 0.2, "epsilon": 0.01, "without": NO_PROOF}
    return [counted(LATIN[0], is_enough=is_close, seed=seed, **options).lower for seed in seeds]


def test_runs_of_annealing_are_valid_bets_that_lift_the_lower_bound():
    assert all(LATIN[1] / 64 < lower <= LATIN[1] for lower in lower_bounds(range(2)))


def test_runs_that_are_too_high_on_purpose_are_caught(monkeypatch):
    monkeypatch.setattr(estimating, "_SUM_ROUNDING_BITS", -8)
    assert lower_bounds([0])[0] > LATIN[1]


@pytest.mark.parametrize("spread", [0.1, 0.5, 1.0])
@pytest.mark.parametrize("runs", [4, 10])
def test_stated_errors_are_honest_for_lognormal_runs(spread, runs):
    rng, bias = random.Random(1), spread**2 * math.log(2) / 2
    guesses = [pooled([EstimatorRun("a", rng.gauss(-bias, spread), 1) for _ in range(runs)]) for _ in range(500)]
    assert sum(abs(each.bits) <= 3 * each.error for each in guesses) >= 450
    assert sum(abs(each.bits) <= each.error / 2 for each in guesses) <= 250


def test_an_estimator_whose_runs_agree_is_never_averaged_with_a_poor_one():
    steady, wild, short = PooledGuess(50, 0.1, "a"), PooledGuess(51, None, "b"), PooledGuess(30, 0.1, "c")
    assert most_trusted([wild, short, steady]) == steady
    assert most_trusted([wild, short]) == wild


@pytest.mark.parametrize("command", ["leak", "sample", "marginals"])
def test_only_count_takes_the_heuristic_engine(command):
    file = SAMPLES / "leakage/popcount.smt2"
    assert here(command, file, "--engine", "heuristic", *["--output", "out"] * (command == "leak")).returncode == 2
    with pytest.raises((xorc.InputError, TypeError), match="engine"):
        getattr(xorc, command)(file, engine="heuristic")


@pytest.mark.parametrize("passed, is_late", [(0.0, False), (0.4, False), (0.6, True)])
def test_no_price_gives_a_proof_up_in_the_first_half_of_the_limit(passed, is_late):
    job = Job(Options(timeout=1e6), Meter(), None)
    job.started -= passed * 1e6
    job.meter.spend(1)
    state = State(CountGoal(), Strategy.of(job.options), Decomposition.of(Residual(LATIN[0], {})), job, None)
    assert (state.price, state.is_out_of_reach) == (math.inf, is_late)
