"""The way back, and the check that no sample gets past."""

import random

import pytest
from hypothesis import given, settings

import xorc
from xorc import Formula
from xorc.algorithms.sampling.check import satisfying
from xorc.algorithms.sampling.columns import columns_of, rows_of
from xorc.algorithms.sampling.completion import Completion

from reference import satisfies
from strategies import formulas


@settings(max_examples=settings.default.max_examples // 4)
@given(formulas(7))
def test_the_check_and_the_completion_agree_with_brute_force(formula):
    variables = range(1, formula.variables + 1)
    rows = [bytes(number >> at & 1 for at in range(formula.variables)) for number in range(1 << formula.variables)]
    models = [row for row in rows if satisfies(formula, row)]
    passed = satisfying(formula, columns_of(rows, variables), (1 << len(rows)) - 1)
    assert [row for at, row in enumerate(rows) if passed >> at & 1] == models
    if models:
        shown = {each: column for each, column in columns_of(models, variables).items() if each in formula.counted}
        whole = Completion(formula).models(shown, len(models))
        assert shown.items() <= whole.items()
        assert all(satisfies(formula, row) for row in rows_of([whole.get(each, 0) for each in variables], len(models)))


def test_parities_that_are_spelled_as_clauses_are_solved():
    """No solver would finish these 80 dense equations in 80 unknowns."""
    rng, size = random.Random(0), 50
    planted = {variable: rng.getrandbits(size) for variable in range(1, 81)}
    xors = [[*(each for each in range(1, 81) if rng.random() < 0.5), 81 + at] for at in range(95)]
    for *terms, side in xors:
        planted[side] = (1 << size) - 1
        for each in terms:
            planted[side] ^= planted[each]
    given = {each: column for each, column in planted.items() if each > 80}
    whole = Completion(xorc.lower(Formula.of(xors=xors))).models(given, size)
    assert planted.items() <= whole.items()


def test_a_draw_that_is_no_model_is_a_fault():
    with pytest.raises(RuntimeError, match="does not extend"):
        Completion(Formula.of([[1, 2], [1, -2]])).models({1: 0b01}, 2)


def test_a_solver_is_not_trusted(monkeypatch):
    completion = Completion(Formula.of([[1, 2, 3]]))
    monkeypatch.setattr(completion._solver, "model", lambda variables: tuple(-each for each in variables))
    with pytest.raises(RuntimeError, match="does not extend"):
        completion.models({1: 0}, 1)
