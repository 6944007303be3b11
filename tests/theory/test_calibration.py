"""The guarantee itself: how often the real statistics miss, on the model sets that are worst for them."""

import math
import random

import pytest

from benchmarks import families
from benchmarks.simulation import simulate, simulate_samples, worst_sets
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.tree_size import knuth_bits
from xorc.sat import Meter
from xorc.theory import cell_plan, confidence
from xorc.theory.evidence import SIDE_RISK, Evidence
from xorc.theory.hashing import Shape
from xorc.theory.paper import bisect, plan_ballot
from xorc.theory.variance import Spread, variance_bound

SETS = worst_sets()
RUNS = 200
SHORT = 0.03


def miss_rate(models, epsilon, delta, **settings):
    runs = [simulate(models, epsilon, delta, seed, **settings) for seed in range(RUNS)]
    return sum(not run.lower <= models.size <= run.upper for run in runs) / RUNS, runs


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize(
    "epsilon, delta, settings",
    [(0.8, 0.2, {}), (0.8, 0.02, {"jobs": 4}), (0.2, 0.1, {}), (4, 0.1, {}), (0.8, 0.1, {"guess_error": 15})],
)
def test_cells_miss_within_delta(name, epsilon, delta, settings):
    rate, runs = miss_rate(SETS[name], epsilon, delta, **settings)
    assert rate <= delta
    for run in runs:
        assert run.upper / (1 + epsilon) <= run.estimate <= run.lower * (1 + epsilon)
        assert run.lower <= run.estimate <= run.upper


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("cells", [1, 3])
def test_a_stopped_run_misses_within_delta(name, cells):
    assert miss_rate(SETS[name], 0.8, 0.1, most_cells=cells)[0] <= 0.1


@pytest.mark.parametrize("name", ["subcube", "ball"])
def test_cells_fail_calibration_if_the_variance_of_short_xors_is_ignored(name, monkeypatch):
    monkeypatch.setattr(cell_plan, "choose_shape", lambda bound, rows, *_: (Shape(rows, SHORT), Spread(1, 0)))
    monkeypatch.setattr(cell_plan, "floor_of", lambda bound, shape, depths, mean: 1 / mean)
    assert miss_rate(SETS[name], 0.8, 0.2, most_cells=60)[0] > 0.2


@pytest.mark.parametrize("gap", [0.1, 3, 14])
@pytest.mark.parametrize("epsilon, delta, cells", [(0.8, 0.2, 0), (0.2, 0.05, 0), (0.8, 0.1, 2)])
def test_samples_miss_within_delta_alone_and_after_cells(gap, epsilon, delta, cells):
    models = SETS["ball"]
    runs = [simulate_samples(models, gap, epsilon, delta, seed, cells) for seed in range(RUNS)]
    assert sum(not run.lower <= models.size <= run.upper for run in runs) / RUNS <= delta
    assert all(run.upper / (1 + epsilon) <= run.estimate <= run.lower * (1 + epsilon) for run in runs)


def test_samples_fail_calibration_if_the_envelope_lies_below_its_models():
    models = SETS["ball"]
    runs = [simulate_samples(models, 3, 0.8, 0.2, seed, 0, bias=2) for seed in range(RUNS)]
    assert sum(not run.lower <= models.size <= run.upper for run in runs) / RUNS > 0.2


def bisect_miss_rate(models, delta, density=None):
    rng, bound, misses = random.Random(1), variance_bound(models.m, models.d), 0
    ballots = {s: plan_ballot(bound, s, 1.5, 1.5, delta) for s in range(1, models.m)}

    def decide(s):
        shape = Shape(s, density or ballots[s].density, reduced=False)
        return 2 * sum(models.cell_size(shape, rng) > 0 for _ in range(ballots[s].votes)) > ballots[s].votes

    for _ in range(30):
        *_, (low, high) = bisect(models.m, 1.5, 1.5, decide)
        assert high - low <= 5
        misses += not low <= math.log2(models.size) <= high
    return misses / 30


@pytest.mark.parametrize("name", SETS)
def test_bisection_misses_within_delta(name):
    assert bisect_miss_rate(SETS[name], 0.1) <= 0.1


@pytest.mark.parametrize("name", ["subcube", "ball"])
def test_bisection_fails_calibration_with_xors_below_the_bound(name):
    assert bisect_miss_rate(SETS[name], 0.1, SHORT) > 0.1


def test_lower_bounds_from_knuths_estimator_hold():
    formula, rng = families.hamming_ball(16, 3), random.Random(1)
    evidence = Evidence(0.01 / SIDE_RISK, 16)
    for _ in range(300):
        evidence.open_estimate(0.15)(knuth_bits(UnweightedFormula(formula), rng, Meter()))
    assert 7 < evidence.lower < math.log2(families.ball_size(16, 3))


def test_ends_that_cross_give_an_answer_and_no_hang():
    counted = confidence.ConfidenceSequence(0.8, 0.2, 1000, 1 << 40)
    counted.evidence.upper = 5.0
    lower, upper = counted.interval()
    assert 1000 == lower <= counted.estimate() <= upper
