"""The mean of each estimator's runs is the count, by brute force. That is all that its bets need."""

import math
import random
from statistics import mean, stdev

import pytest
from hypothesis import assume, given, settings

from benchmarks import families
from xorc.algorithms.annealing import population
from xorc.algorithms.annealing.formula import landscapes_of
from xorc.algorithms.annealing.product import AnnealingRun, ProductAnnealer
from xorc.algorithms.residual import Residual
from xorc.algorithms.wide_enumeration import paths
from xorc.algorithms.wide_enumeration.paths import WideEnumerator
from xorc.arithmetic.weights import whole_weights
from xorc.sat import Meter

from laws import joined, random_formula
from reference import brute_weight, solver_models
from strategies import weighted_formulas

DEFINED = {
    "clauses": random_formula(1, 12, 25),
    "weights and XORs": random_formula(2, 12, 14, weighted=6, xors=2),
    "components": joined(random_formula(3, 7, 12, weighted=2), random_formula(4, 7, 10, xors=1)),
    "groups": families.queens(6),
    "a circuit": families.circuit(8, 12, 3),
}
PROJECTED = {"a projection": random_formula(5, 14, 30, hidden=5, weighted=3)}


def residual_of(formula):
    plain, weights, scale = whole_weights(formula)
    return Residual(plain, weights), brute_weight(formula, solver_models) / scale


def is_unbiased(run, count, runs):
    ratios = [math.exp2(run(seed) - math.log2(count)) for seed in range(runs)]
    return abs(mean(ratios) - 1) <= 4.5 * stdev(ratios) / math.sqrt(runs) + 1e-9 < 0.5


def annealing_is_unbiased(formula, monkeypatch):
    monkeypatch.setattr("xorc.algorithms.annealing.formula.count_if_tiny", lambda *_: None)
    residual, count = residual_of(formula)
    annealer = ProductAnnealer(landscapes_of(residual, Meter()))
    annealer.survey(random.Random(1), Meter())
    return is_unbiased(lambda seed: AnnealingRun(12, seed).run(annealer, Meter()), count, 300)


@pytest.mark.parametrize("name", DEFINED)
def test_annealing_has_the_count_as_its_mean(name, monkeypatch):
    assert annealing_is_unbiased(DEFINED[name], monkeypatch)


def test_annealing_that_keeps_only_its_best_replica_is_caught(monkeypatch):
    monkeypatch.setattr(population, "resampled", lambda weights, _: weights.argmax().repeat(len(weights)))
    assert not annealing_is_unbiased(DEFINED["weights and XORs"], monkeypatch)


def test_annealing_refuses_hidden_variables_that_are_not_defined():
    assert landscapes_of(residual_of(PROJECTED["a projection"])[0], Meter()) is None


def wide_is_unbiased(formula, order):
    residual, count = residual_of(formula)
    enumerator = WideEnumerator(residual, math.log2(count))
    return is_unbiased(lambda seed: enumerator.run(order, 4, seed, Meter()), count, 200)


@pytest.mark.parametrize("order", range(3))
@pytest.mark.parametrize("name", DEFINED | PROJECTED)
def test_wide_enumeration_has_the_count_as_its_mean(name, order):
    assert wide_is_unbiased((DEFINED | PROJECTED)[name], order)


def test_thinning_that_forgets_its_chances_is_caught(monkeypatch):
    def without_dividing(promises, *rest, thin=paths.thin):
        before = promises.copy()
        thin(promises, *rest)
        promises[promises > -math.inf] = before[promises > -math.inf]

    monkeypatch.setattr(paths, "thin", without_dividing)
    assert not wide_is_unbiased(DEFINED["clauses"], 0)


@settings(max_examples=100)
@given(formula=weighted_formulas(most_variables=6))
def test_a_run_that_drops_no_path_is_exact(formula):
    assume(brute_weight(formula) and formula.clauses)
    residual, count = residual_of(formula)
    bits = math.log2(count.numerator) - math.log2(count.denominator)
    assert WideEnumerator(residual, bits).run(1, 4_096, 1, Meter()) == pytest.approx(bits, abs=1e-6)


@pytest.mark.parametrize(
    "family",
    [families.langford(7), families.permanent(6, 3, 1), families.colourings(2, 3, 3), families.spin_glass(2, 3, 1)],
)
def test_the_families_have_the_counts_that_they_state(family):
    formula, count = family
    assert brute_weight(families.shuffled(formula, 1), solver_models) == count
