"""A relaxation never lies below the count, and its samples are hits exactly as often as the bets assume."""

import math
from collections import Counter
from itertools import islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.buckets.plan import TableLimits
from xorc.algorithms.dive import dive_bits
from xorc.algorithms.dpll import count_by_dpll
from xorc.algorithms.relaxation.rounds import Relaxation
from xorc.algorithms.relaxation.violations import Violations
from xorc.algorithms.residual import Residual
from xorc.arithmetic.weights import weight_of, whole_weights
from xorc.portfolio.methods.relaxation import RelaxationTuning
from xorc.sat import Meter
from xorc.theory.bets import BatchBet

from laws import models_of
from reference import brute_weight, solver_models
from steering import count_by_tables, turns
from strategies import formulas, weighted_formulas


def rounds(residual, axes, entries=10**6):
    """Each round, with the lower bound so far."""
    relaxation, seed = Relaxation(residual, Meter(), TableLimits(axes, entries, 0)), 0
    while True:
        last = relaxation.round(seed := seed + 1)
        yield last, relaxation.lower_bits(last)
        relaxation.tighten(last)


@pytest.fixture
def rash(monkeypatch):
    """Fix any literal that a few samples share, however many models that leaves out."""
    monkeypatch.setattr("xorc.algorithms.relaxation.fixing.NEGLIGIBLE_BITS", -30)
    monkeypatch.setattr("xorc.algorithms.relaxation.rounds.ROUND_SAMPLES", 3)


@settings(max_examples=70)
@given(formulas(10) | weighted_formulas(), st.integers(2, 8))
def test_the_count_lies_between_the_bounds(formula, axes):
    plain, weights, scale = whole_weights(formula)
    assume(count := brute_weight(formula))
    for each, lower_bits in islice(rounds(Residual(plain, weights), axes), 3):
        assert lower_bits <= math.log2(int(count / scale)) <= each.bound.cap_bits


@settings(max_examples=70)
@given(formulas(10) | weighted_formulas(), st.integers(2, 8))
def test_the_bounds_allow_for_all_that_fixing_leaves_out(rash, formula, axes):
    plain, weights, scale = whole_weights(formula)
    assume(count := brute_weight(formula))
    for each, lower_bits in islice(rounds(Residual(plain, weights), axes), 4):
        assert lower_bits <= math.log2(int(count / scale)) <= each.bound.cap_bits


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shown", [None, 26])
def test_long_clauses_and_full_tables_keep_the_bounds(seed, shown):
    """Clauses that do not fit are routed, refused, and dropped again."""
    clauses = [*families.random_clauses(30, 36, seed), *families.random_clauses(30, 12, seed, width=6)]
    formula = Formula.of(clauses, variables=30, projection=shown and range(1, shown + 1))
    bits = math.log2(count_by_dpll(formula, 10**8, {}))
    for each, lower_bits in islice(rounds(Residual(formula, {}), 7, 500), 7):
        assert each.plan.entries <= 500
        assert lower_bits <= bits <= each.bound.cap_bits
    assert each.bound.bits < bits + 5


def hub(children):
    """Variable 1 is needed by the next `children`."""
    return [[-child, 1] for child in range(2, children + 2)]


def test_a_literal_is_fixed_if_the_models_without_it_are_negligible():
    for children, left_out in (20, -math.inf), (80, 1):
        *_, (last, _) = islice(rounds(Residual(Formula.of(hub(children)), {}), 4), 4)
        assert last.bound.bits == pytest.approx(children, abs=1e-3)
        assert last.bound.outside_bits == pytest.approx(left_out, abs=1e-3)


def test_a_literal_that_was_fixed_too_early_is_freed(monkeypatch):
    """With the hub, its children must all be equal. So it makes for 2 models, and not for 2^60."""
    monkeypatch.setattr(Violations, "gap", 0)
    free, equal = hub(60), [[-1, -child, 2 + (child - 1) % 60] for child in range(2, 62)]
    relaxation = Relaxation(Residual(Formula.of(free + equal), {}), Meter())
    bounds = []
    for seed in range(25):
        last = relaxation.round(seed)
        bounds.append(last.bound)
        if all(each.outside_bits == -math.inf for each in bounds):  # hide the equalities until then
            harms = {at: harm for at, harm in last.violations.harms.items() if at < len(free)}
            last = last._replace(violations=last.violations._replace(harms=harms))
        relaxation.tighten(last)
    assert any(each.outside_bits > -math.inf for each in bounds)
    assert bounds[-1].bits == pytest.approx(math.log2(3))


@pytest.mark.parametrize("seed", range(4))
def test_a_batch_pays_at_most_one_on_average_though_models_are_left_out(rash, seed):
    formula = Formula.of([*hub(4), *families.random_clauses(12, 14, seed)])
    *_, (last, _) = islice(rounds(Residual(formula, {}), 5), 3)
    bits, size = math.log2(brute_weight(formula)), 50_000
    chance = last.proposal.hits(size, 1, Meter()) / size
    assert chance * 2**last.bound.bits < 0.95 * 2**bits
    bet = BatchBet(last.proposal.odds, 0.5)
    for e_value in bet.log_against_more, bet.log_against_fewer:
        assert chance * math.exp(e_value(1, 1, bits)) + (1 - chance) * math.exp(e_value(1, 0, bits)) <= 1.005


def test_a_dive_tells_a_loose_formula_from_a_tight_one():
    assert dive_bits(Formula.of(hub(200)), Meter()) == pytest.approx(200, rel=0.15)
    assert dive_bits(families.latin_squares(6), Meter()) < RelaxationTuning().loose_bits / 2


@pytest.mark.parametrize("assume", [None, [-2, 50]])
def test_a_product_line_is_counted_by_relaxations(assume):
    formula = families.product_line(900, 60, seed=1)
    with turns() as methods:  # one pass of mini-buckets would do
        result = xorc.count(
            formula,
            engine="sample",
            hash_over="declared",
            jobs=1,
            seed=1,
            delta=0.01,
            assume=assume,
            without="mini-buckets",
        )
    assert methods.count("relaxation") > 1
    assumed = Formula.of([*formula.clauses, *([literal] for literal in assume or ())])
    assert result.lower <= count_by_tables(assumed, {}, 10**7) <= result.upper


CORES = {
    "plain": Residual(families.random_cnf(14, 34, 1), {}),
    "hidden": Residual(families.random_cnf(14, 40, 2, shown=8), {}),
    "xors": Residual(Formula.of(families.random_clauses(13, 16, 3), xors=[range(1, 8), range(5, 14)]), {}),
    "weights": Residual(families.random_cnf(14, 30, 4, shown=11), {1: (1, 9), 2: (7, 2), 5: (1000, 1), 8: (3, 4)}),
}


@pytest.mark.parametrize("name", CORES)
@pytest.mark.parametrize("axes", [4, 7])
def test_draws_are_models_each_as_often_as_its_weight_says(name, axes):
    residual, size = CORES[name], 20_000
    *_, (last, _) = islice(rounds(residual, axes), 3)
    drawn, means = Counter(models_of(last.proposal.checked(size, 1, Meter()), residual.formula.counted)), {}
    for values in solver_models(residual.formula):
        model = tuple(variable if value else -variable for variable, value in zip(residual.formula.counted, values))
        means[model] = size * weight_of(model, residual.weights) / 2**last.proposal.odds.scale
    assert drawn.keys() <= means.keys()
    deviation = sum((drawn[model] - mean) ** 2 - mean for model, mean in means.items())
    assert abs(deviation) < 5 * math.sqrt(sum(mean + 2 * mean**2 for mean in means.values()))
    mean = sum(means.values())
    assert last.proposal.hits(size, 2, Meter()) == pytest.approx(mean, abs=4 * math.sqrt(mean))
