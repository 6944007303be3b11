"""Each way to draw, by itself, against brute force; and again with a bias put in on purpose."""

import math
import random
from itertools import product

import pytest

from xorc import Formula
from xorc.algorithms.buckets.exact import exact_plan
from xorc.algorithms.dpll import Dpll
from xorc.algorithms.hashing.unweighted import unweighted
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling import dpll, elimination, free, hashed, model_list, rejection
from xorc.algorithms.sampling.columns import rows_of
from xorc.arithmetic.weights import whole_weights
from xorc.runtime.job import Job
from xorc.runtime.options import Options
from xorc.sat import Meter
from xorc.theory.bias import shape_within
from xorc.theory.variance import variance_bound

from laws import fits, is_within, random_formula, true_law
from reference import brute_weight, solver_models

FORMULAS = {
    "plain": random_formula(1, 9, 12),
    "hidden": random_formula(2, 11, 20, hidden=4),
    "weighted": random_formula(3, 9, 10, weighted=5),
    "all": random_formula(4, 11, 12, hidden=3, weighted=4, xors=1),
    "beyond a truth table": random_formula(5, 20, 46, hidden=4),
}


def core_of(formula):
    plain, weights, _ = whole_weights(formula)
    return Residual(plain, weights)


def by_tables(residual):
    return elimination.EliminationSampler(
        exact_plan(residual.widened(), residual.weights, 1 << 20, Meter()), residual.weights
    )


def by_search(residual):
    (search := Dpll(residual.widened(), math.inf, residual.weights)).total()
    return dpll.DpllSampler(search)


def by_shelf(residual):
    return model_list.KeepingEnumerator(residual, Meter()).extend(math.inf).model_list


def by_coins(residual, chance=0.5):
    return rejection.rejection_sampler(NaiveMonteCarlo(residual), residual, chance)


def drawn(sampler, formula, size=4000, batches=2):
    rng, size_each = random.Random(0), size // batches
    rest = free.FreeVariables(formula.counted, core_of(formula).weights)  # for those that the drawer leaves out
    columns = [rest.draw(size_each, rng, Meter()) | sampler.draw(size_each, rng, Meter()) for _ in range(batches)]
    return [row for each in columns for row in rows_of(map(each.get, formula.counted), size_each)]


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("method", [by_tables, by_search, by_shelf, by_coins])
def test_exact_law(method, name):
    formula = FORMULAS[name]
    assert fits(drawn(method(core_of(formula)), formula), true_law(formula, solver_models))


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("method, module", [(by_tables, elimination), (by_search, dpll)])
def test_a_descent_by_fair_coins_is_caught(method, module, name, monkeypatch):
    def fair(samples, false, true, rng):
        return free.turning_true(samples, bool(false), bool(true), rng)

    monkeypatch.setattr(module, "turning_true", fair)
    formula = FORMULAS[name]
    assert not fits(drawn(method(core_of(formula)), formula), true_law(formula, solver_models))


def test_a_shelf_that_is_off_by_one_is_caught(monkeypatch):
    from bisect import bisect_left

    monkeypatch.setattr(model_list, "bisect_right", bisect_left)
    formula = FORMULAS["plain"]
    assert not fits(drawn(by_shelf(core_of(formula)), formula), true_law(formula))


def test_hits_out_of_order_are_caught(monkeypatch):
    formula = FORMULAS["plain"]
    sampler = by_coins(core_of(formula), chance=0.001)
    assert fits(drawn(sampler, formula, 1000, 10), true_law(formula))
    hits = type(sampler).hits
    monkeypatch.setattr(type(sampler), "hits", lambda *arguments: sorted(hits(*arguments)))
    assert not fits(drawn(sampler, formula, 1000, 10), true_law(formula))


def test_free_variables():
    formula = Formula.of(variables=4, weights={1: "0.3", 3: "0.999"})
    weights = core_of(formula).weights
    assert fits(drawn(free.FreeVariables(formula.counted, weights), formula), true_law(formula))
    assert not fits(
        drawn(free.FreeVariables(formula.counted, weights | {1: (2, 1)}), formula, 40_000), true_law(formula)
    )


BALL = Formula.of([[-v for v in range(1, 8) if bits[v - 1]] for bits in product((0, 1), repeat=7) if sum(bits) == 4])
HASHED = {"a Hamming ball": BALL, "weighted": random_formula(7, 8, 7, hidden=2, weighted=2)}
BIAS = 0.25


def by_cells(formula, picks):
    plain, weights, scale = whole_weights(formula)
    subject = unweighted(Residual(plain, weights))
    bits = math.log2(brute_weight(formula) / scale) + subject.surplus_bits
    shape = shape_within(BIAS, variance_bound(len(subject.formula.counted), 1), bits, 99, False)
    assert shape.rows >= 2
    subject = subject._replace(reported=formula.counted)
    with Job(Options(jobs=1), Meter(), None).runner(subject) as runner:
        return list(hashed.CellSampler(subject, shape, picks).rows(4000, runner, 0))


@pytest.mark.parametrize("name", HASHED)
def test_hashed_law(name):
    formula = HASHED[name]
    assert is_within(by_cells(formula, 4), true_law(formula), BIAS)


@pytest.mark.parametrize("name", HASHED)
def test_taking_the_first_models_of_a_cell_is_caught(name, monkeypatch):
    monkeypatch.setattr(hashed, "picks_from", lambda cell, picks, rng: [cell[0][0]] * picks)
    formula = HASHED[name]
    assert not is_within(by_cells(formula, 20), true_law(formula), BIAS)


@pytest.mark.parametrize("picks", [1, 3, 7])
def test_each_pick_from_a_cell_follows_the_shares(picks):
    shares, rng = [1.0, 0.5, 0.125, 0.375], random.Random(0)
    cell = [(bytes([at]), share) for at, share in enumerate(shares)]
    runs = [hashed.picks_from(cell, picks, rng) for _ in range(2000)]
    law = {(at,): share / 2 for at, share in enumerate(shares)}
    assert all(fits([run[place] for run in runs], law) for place in range(picks))


def test_picks_repeat_no_model_while_the_cell_lasts():
    cell = [(bytes([at]), 1.0) for at in range(20)]
    assert all(len(set(hashed.picks_from(cell, picks, random.Random(picks)))) == picks for picks in range(1, 21))
