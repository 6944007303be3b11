"""Whole runs against brute force, with the schedule held to one method at a time; and with each biased on purpose."""

from functools import partial
from itertools import combinations

import pytest
from hypothesis import given, settings

import xorc
from xorc import Formula
from xorc.algorithms.relaxation.rounds import Relaxation
from xorc.algorithms.sampling import dpll, elimination, free, hashed, model_list
from xorc.algorithms.sampling.rejection import RejectionSampler
from xorc.goals.samples import picking
from xorc.theory.bias import shape_within
from xorc.theory.confidence import ConfidenceSequence

import routes
from laws import fits, is_within, joined, random_formula, true_law
from reference import brute_weight, solver_models
from routes import ROUTES
from shell import PATIENCE
from steering import sampled
from strategies import weighted_formulas

GATE = [[-8, 1], [-8, -2], [8, -1, 2]]
CHOICE = [[1, 2, 3, 4, 5, 6, 7], *([-one, -other] for one, other in combinations(range(1, 8), 2))]


def with_gate_and_free_variable(formula, **weights):
    """Variable 8 is determined, and 9 is free."""
    weights = {int(name[1:]): weight for name, weight in weights.items()} or None
    shown = [*formula.counted, 8, 9]
    return Formula.of([*formula.clauses, *GATE], variables=9, projection=shown, weights=weights)


FORMULAS = {
    "free, determined and hidden": with_gate_and_free_variable(random_formula(11, 7, 8, hidden=2)),
    "zero and lopsided weights": with_gate_and_free_variable(
        random_formula(12, 7, 7), v1="0.7", v3="0", v4="0.01", v8="0.25", v9="0.9"
    ),
    "parts and an XOR": joined(random_formula(13, 5, 6, weighted=2), random_formula(14, 6, 6, hidden=1, xors=1)),
    "a choice": Formula.of([*CHOICE, [-1, 8], [-2, 8, 9], [3, -8, -9]]),
}
BIAS = 0.25


def hold_to(route, patch):
    return partial(drawn, tunings=routes.hold_to(route, patch))


def drawn(formula, n=3000, tunings=(), **options):
    samples = list(sampled(formula, n, *tunings, **{"jobs": 1, "timeout": PATIENCE} | options))
    assert len(samples) == n
    return [tuple(int(literal > 0) for literal in sample.literals) for sample in samples], samples[0].law


EXACT = [route for route in ROUTES if route not in ("floors", "cells")]


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("route", EXACT)
def test_exact_law(route, name, monkeypatch):
    drawn = hold_to(route, monkeypatch)
    rows, law = drawn(FORMULAS[name], bias=0)
    assert law.exact
    assert law.independent
    assert route.split()[0] in law.methods
    assert fits(rows, true_law(FORMULAS[name], solver_models))


def fair_coins(patch, module):
    patch.setattr(module, "turning_true", lambda at, low, high, rng: free.turning_true(at, low > 0, high > 0, rng))


def unweighted_shelf(patch):
    draw = model_list.ModelList.draw
    patch.setattr(
        model_list.ModelList, "draw", lambda own, *rest: draw(own._replace(ends=range(1, len(own.rows) + 1)), *rest)
    )


def distinct_hits(patch):
    hits = RejectionSampler.hits
    patch.setattr(RejectionSampler, "hits", lambda own, size, *rest: [*dict.fromkeys(hits(own, min(size, 200), *rest))])


FAULTS = {
    "search": lambda patch: fair_coins(patch, dpll),
    "elimination": lambda patch: fair_coins(patch, elimination),
    "listing": unweighted_shelf,
}


@pytest.mark.parametrize("route", EXACT)
def test_a_bias_is_caught(route, monkeypatch):
    drawn = hold_to(route, monkeypatch)
    FAULTS.get(route, distinct_hits)(monkeypatch)
    formula = FORMULAS["zero and lopsided weights"]
    assert not fits(drawn(formula, 1000, bias=0)[0], true_law(formula))


def test_floors_under_lopsided_weights(monkeypatch):
    """Each model needs two light literals. Those with three are rare, but not too rare to see."""
    drawn = hold_to("floors", monkeypatch)
    clauses = [[1, 2, 3], [4, 5, 6], [-1, -4, 7], [-2, -5, -7], [3, 6, 8]]
    formula = Formula.of(clauses, weights={variable: f"0.00{variable + 3}" for variable in range(1, 7)})
    rows, law = drawn(formula, bias=0)
    assert (law.exact, law.methods) == (True, ("floors",))
    assert fits(rows, true_law(formula))
    distinct_hits(monkeypatch)
    assert not fits(drawn(formula, 1000, bias=0)[0], true_law(formula))


BALL = Formula.of([[-variable for variable in four] for four in combinations(range(1, 9), 4)])
HASHED = {
    "a Hamming ball": BALL,
    "weights on a gate": with_gate_and_free_variable(random_formula(15, 7, 3), v1="0.7", v4="0.1", v8="0.25"),
    "a choice": Formula.of([*CHOICE, [-1, 8, 10], [-2, 8, 9], [3, -8, -9, 11], [-4, 12, 13]]),
}


@pytest.mark.parametrize("name", HASHED)
def test_hashed_law(name, monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    rows, law = drawn(HASHED[name], bias=BIAS)
    assert (law.bias, law.delta, law.independent, "cells" in law.methods) == (BIAS, 0.2, False, True)
    assert is_within(rows, true_law(HASHED[name], solver_models), BIAS)


def test_hashed_parts_share_the_bias(monkeypatch):
    def halved(bias, *rest):
        assert bias == BIAS / 2
        return shape_within(bias, *rest)

    drawn = hold_to("cells", monkeypatch)
    draw = partial(drawn, joined(BALL, BALL), 1500, bias=BIAS)
    # With some seeds, so small a ball is listed, and leaves its share of the bias to the other.
    seed = next(each for each in range(20) if "listing" not in draw(seed=each)[1].methods)
    monkeypatch.setattr(picking, "shape_within", halved)
    rows, law = draw(seed=seed)
    assert (law.bias, law.methods) == (BIAS, ("cells",))
    assert is_within([row[:8] for row in rows], true_law(BALL), BIAS / 2)
    assert is_within([row[8:] for row in rows], true_law(BALL), BIAS / 2)
    assert sum(row[:8] == row[8:] for row in rows) < 40


def test_each_part_bets_with_an_equal_share_of_delta(monkeypatch):
    def checked(self, epsilon, delta, *rest):
        assert delta in (0.3, pytest.approx(0.1))
        start(self, epsilon, delta, *rest)

    drawn = hold_to("coins", monkeypatch)
    start = ConfidenceSequence.__init__
    monkeypatch.setattr(ConfidenceSequence, "__init__", checked)
    assert drawn(joined(joined(BALL, BALL), BALL), 5, delta=0.3)[1].exact


def test_models_that_a_relaxation_leaves_out_are_stated_as_a_bias(monkeypatch):
    """Variable 1 is false in one model of 2^80 + 1. It takes a few rounds to fix it."""

    def thrice(own, last, tighten=Relaxation.tighten):
        for seed in range(3):
            tighten(own, own.round(seed))

    drawn = hold_to("relax", monkeypatch)
    monkeypatch.setattr(Relaxation, "tighten", thrice)
    _, law = drawn(Formula.of([[-child, 1] for child in range(2, 82)]), 5, bias=0)
    assert (law.exact, law.delta) == (False, 0.2)
    assert 2**-80 <= law.bias < 2**-70


def test_taking_the_first_model_of_a_cell_is_caught(monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    monkeypatch.setattr(hashed, "picks_from", lambda cell, number, rng: [cell[0][0]] * number)
    assert not is_within(drawn(BALL, bias=BIAS)[0], true_law(BALL), BIAS)


def test_cells_that_are_split_into_cubes_give_the_same_samples(monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    formula = random_formula(16, 40, 70)
    whole = drawn(formula, 150)[0]
    rows = hashed.CellSampler.rows

    def in_cubes(sampler, *arguments):
        return rows(sampler._replace(budget=20), *arguments)

    monkeypatch.setattr(hashed.CellSampler, "rows", in_cubes)
    assert drawn(formula, 150)[0] == whole


def test_independent_samples_share_no_cell(monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    monkeypatch.setattr(hashed, "picks_from", lambda cell, number, rng: [cell[0][0]] * number)
    rows, law = drawn(random_formula(16, 40, 30), 20, bias=BIAS, independent=True)
    assert (law.independent, law.exact, len(set(rows))) == (True, False, 20)


def test_a_bias_that_allows_no_xor_is_met_by_listing(monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    rows, law = drawn(BALL, bias=1e-4)
    assert (law.exact, law.methods) == (True, ("listing",))
    assert fits(rows, true_law(BALL))


def test_a_distance_leads_to_a_hash_on_the_declared_variables(monkeypatch):
    drawn = hold_to("cells", monkeypatch)
    monkeypatch.setattr("xorc.algorithms.hashing.variables.DECLARED_ADVANTAGE", 0)
    formula = xorc.embed(BALL, "parity")
    monkeypatch.setattr(hashed, "picks_from", checked_for(len(formula.counted)))
    assert is_within(drawn(formula, bias=BIAS)[0], true_law(formula, solver_models), BIAS)


def checked_for(width, picks_from=hashed.picks_from):
    def checked(cell, *rest):
        assert len(cell[0][0]) == width
        return picks_from(cell, *rest)

    return checked


@settings(max_examples=settings.default.max_examples // 8)
@given(weighted_formulas(7))
def test_any_small_formula_has_its_law_or_is_refused(formula):
    if brute_weight(formula):
        assert fits(drawn(formula, 400)[0], true_law(formula))
    else:
        with pytest.raises(xorc.UnsatisfiableError):
            drawn(formula)
