"""The solvers, and what stands in for them."""

import sys

import pytest
from hypothesis import given, settings

import xorc
from benchmarks import families
from xorc.formula import Xor
from xorc.sat import Meter, Undecided, direct, native
from xorc.sat.native import XorSolver
from xorc.sat.plain import PlainSolver
from xorc.sat.preprocess import preprocess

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


@pytest.fixture(params=["tested", "unknown"])
def release(request, monkeypatch):
    if request.param == "unknown":
        monkeypatch.setattr(direct, "TESTED_VERSIONS", ())


def test_the_installed_python_sat_takes_the_quick_path():
    """If this fails, compare the calls in `direct` with the new `pysat.solvers`, and list its version."""
    assert direct.module_of_solvers().__name__ == "pysolvers"


def listed(solver, variables):
    while solver.solve():
        yield (model := solver.model(variables))
        solver.add_clause([-literal for literal in model])


@settings(max_examples=100)
@given(formula=formulas())
def test_any_release_of_python_sat_preprocesses_and_lists_alike(release, formula):
    plain = xorc.lower(formula)
    clauses = preprocess(plain.clauses, plain.mentioned.intersection(plain.counted), 2)
    solver = PlainSolver(plain.variables, clauses, Meter())
    models = [tuple(int(literal > 0) for literal in model) for model in listed(solver, plain.counted)]
    assert sorted(models) == sorted(brute_models(plain))


def test_any_release_of_python_sat_propagates_blames_and_gives_up_alike(release):
    solver = PlainSolver(5, [[-1, 2], [-2, 3], [4, 5]], Meter())
    assert (solver.implied([1]), solver.implied([1, -3])) == ([1, 2, 3], None)
    assert not solver.solve([4, 1, -5, -3])
    assert sorted(solver.unsat_core()) == [-3, 1]
    pigeons = families.injections(9, 8)
    with pytest.raises(Undecided):
        PlainSolver(pigeons.variables, pigeons.clauses, Meter()).solve(conflicts=5)


@settings(max_examples=100)
@given(formula=formulas())
def test_every_model_is_listed(backend, formula):
    solver = XorSolver(formula, Meter())
    models = [tuple(int(literal > 0) for literal in model) for model in listed(solver, formula.counted)]
    assert sorted(models) == sorted(brute_models(formula))


def test_a_callers_new_variables_stay_apart_from_those_that_cut_xors(backend):
    solver = XorSolver(xorc.Formula.of(xors=[range(1, 10)]), Meter())
    solver.add_clause([10, 11])
    solver.add_xor(Xor((1, 2, 3, 4, 5, 12), True))
    assert len(list(listed(solver, range(1, 13)))) == 3 << 8


def test_culprits_are_assumptions_that_no_model_has(backend):
    solver = XorSolver(xorc.Formula.of([[-1, 2], [-2, 3], [4, 5]]), Meter())
    assert not solver.solve([4, 1, -5, -3])
    assert sorted(solver.unsat_core()) == [-3, 1]


def test_without_pycryptosat_a_hashed_count_is_right_and_says_once_that_it_is_slower(without_pycryptosat):
    result = xorc.count(families.injections(4, 8), engine="cells", hash_over="declared", delta=0.01)
    assert result.lower <= 1680 <= result.upper
    assert result.warnings == (native.SLOWER,)
    assert xorc.count(SAMPLES / "queens.cnf").warnings == ()


def test_an_option_that_pycryptosat_does_not_know_is_left_out(monkeypatch):
    if not native.has_native_xors():
        pytest.skip("pycryptosat is not installed")
    monkeypatch.setitem(native._OPTIONS, "droppedinalaterrelease", "0")
    monkeypatch.setattr(native, "_known_options", native._known_options.__wrapped__)
    assert XorSolver(xorc.read([[1, 2], [-1]]), Meter()).solve()
    assert native._known_options()["autodisablegauss"] == "0"
