"""Solvers that take turns, and the one that refutes cubes."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc.sat import Meter, Undecided, conquer, portfolio
from xorc.sat.conquer import CubeSolver
from xorc.sat.portfolio import SolverPortfolio

from reference import brute_models, solver_models
from strategies import formulas


def listed_in_slices(solver, variables, conflicts):
    models = []
    while True:
        with suppress(Undecided):
            if not solver.solve(conflicts=conflicts):
                return sorted(tuple(int(literal > 0) for literal in model) for model in models)
            models.append(solver.model(variables))
            solver.add_clause([-literal for literal in models[-1]])


@settings(max_examples=100)
@given(formula=formulas(), cubes=st.integers(1, 20), conflicts=st.none() | st.integers(1, 5))
def test_cubes_hold_each_model_once(monkeypatch, formula, cubes, conflicts):
    monkeypatch.setattr(conquer, "ENUMERATION_CUBES", cubes)
    plain = xorc.lower(formula)
    assert listed_in_slices(CubeSolver(plain, Meter()), plain.counted, conflicts) == sorted(brute_models(formula))


@pytest.mark.parametrize("reach", [0, 1e9])
@pytest.mark.parametrize("seed", [2, 3, 4])
def test_solvers_that_take_turns_list_each_model_once(monkeypatch, seed, reach):
    for name, value in {"TURN_CONFLICTS": 4, "ENUMERATION_CUBES": 16, "CUBES_REACH": reach}.items():
        monkeypatch.setattr(conquer if name == "ENUMERATION_CUBES" else portfolio, name, value)
    formula = families.random_cnf(90, 370, seed, shown=30)
    assert listed_in_slices(SolverPortfolio(formula, Meter()), formula.counted, 40) == sorted(solver_models(formula))


def test_a_cube_that_outruns_the_budget_is_not_refuted(monkeypatch):
    monkeypatch.setattr(conquer, "ENUMERATION_CUBES", 2)
    solver = CubeSolver(families.injections(8, 7), Meter())
    with pytest.raises(Undecided):
        solver.solve(conflicts=5)
    assert solver.outlook == float("inf")
    assert not solver.solve()
