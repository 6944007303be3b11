"""CryptoMiniSat, and what stands in for it."""

import sys

import pytest
from hypothesis import given, settings

import xorc
from benchmarks import families
from xorc.formula import Xor
from xorc.sat import Meter, native
from xorc.sat.native import XorSolver

from reference import brute_models
from shell import SAMPLES
from strategies import formulas


@pytest.fixture
def without_pycryptosat(monkeypatch):
    monkeypatch.setitem(sys.modules, "pycryptosat", None)
    native.has_native_xors.cache_clear()
    yield
    native.has_native_xors.cache_clear()


@pytest.fixture(params=["as installed", "cut"])
def backend(request):
    if request.param == "cut":
        request.getfixturevalue("without_pycryptosat")


@settings(max_examples=100)
@given(formula=formulas())
def test_every_model_is_listed(backend, formula):
    models = [
        tuple(int(literal > 0) for literal in model) for model in XorSolver(formula, Meter()).models(formula.counted)
    ]
    assert sorted(models) == sorted(brute_models(formula))


def test_a_callers_new_variables_stay_apart_from_those_that_cut_xors(backend):
    solver = XorSolver(xorc.Formula.of(xors=[range(1, 10)]), Meter())
    solver.add_clause([10, 11])
    solver.add_xor(Xor((1, 2, 3, 4, 5, 12), True))
    assert len(list(solver.models(range(1, 13)))) == 3 << 8


def test_culprits_are_assumptions_that_no_model_has(backend):
    solver = XorSolver(xorc.Formula.of([[-1, 2], [-2, 3], [4, 5]]), Meter())
    assert not solver.solve([4, 1, -5, -3])
    assert sorted(solver.culprits()) == [-3, 1]


def test_without_pycryptosat_a_hashed_count_is_right_and_says_once_that_it_is_slower(without_pycryptosat):
    result = xorc.count(families.injections(4, 8), engine="cells", hash_over="declared", delta=0.01)
    assert result.lower <= 1680 <= result.upper
    assert result.warnings == (native.SLOWER,)
    assert xorc.count(SAMPLES / "queens.cnf").warnings == ()
