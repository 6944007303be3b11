"""Numbering the options of a choice keeps the count."""

import math
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.card import CardEnc, EncType

import xorc
from benchmarks import families
from xorc.algorithms.log_encoding import log_encoded
from xorc.algorithms.residual import Residual
from xorc.formula import Clauses, Weight
from xorc.sat import Meter

from reference import brute_models, brute_weight, solver_models
from steering import counted_in_full
from strategies import formulas


@st.composite
def formulas_with_choices(draw):
    """Groups overlap, have both signs, and may hold hidden variables."""
    formula = draw(formulas(10))
    literal = st.integers(-10, 10).filter(bool)
    groups = draw(st.lists(st.lists(literal, min_size=3, max_size=8, unique_by=abs), min_size=1, max_size=2))
    clauses = [[-one, -other] for group in groups for one, other in combinations(group, 2)]
    hidden = draw(st.sets(st.integers(1, 10), max_size=3))
    counted = tuple(sorted(set(range(1, 11)) - hidden))
    return replace(formula, variables=10, clauses=formula.clauses + Clauses.of(clauses), projection=counted)


@settings(max_examples=100)
@given(formula=formulas_with_choices())
def test_models_and_their_numbers_match_one_to_one(monkeypatch, formula):
    monkeypatch.setattr("xorc.algorithms.log_encoding.LEAST_SAVING", 0)
    residual = log_encoded(Residual(formula, {}), Meter())
    assume(residual.formula is not formula)
    with_options = xorc.project(residual.formula, [*residual.formula.counted, *residual.determined])
    assert len(solver_models(residual.formula)) == len(solver_models(with_options)) == len(brute_models(formula))


@pytest.mark.parametrize("engine", ["cells", "sample"])
@settings(max_examples=30)
@given(formula=formulas_with_choices(), weighted=st.sets(st.integers(1, 10), max_size=2))
def test_the_engines_agree_with_brute_force_on_choices(monkeypatch, engine, formula, weighted):
    monkeypatch.setattr("xorc.algorithms.log_encoding.LEAST_SAVING", 0)
    formula = replace(formula, weights=tuple(Weight(each, 3, 1) for each in formula.counted if each in weighted))
    result = counted_in_full(formula, engine=engine, delta=1e-5, jobs=1, first_models=1)
    assert result.lower <= brute_weight(formula) <= result.upper


@pytest.mark.parametrize("encoding", [EncType.pairwise, EncType.seqcounter, EncType.ladder, EncType.bitwise])
def test_any_usual_encoding_of_a_choice_is_seen(encoding):
    options = list(range(1, 16))
    formula = xorc.Formula.of(CardEnc.atmost(options, 1, encoding=encoding).clauses, projection=options)
    assert len(log_encoded(Residual(formula, {}), Meter()).formula.counted) == 4


def test_a_weighted_option_keeps_its_variable():
    residual = Residual(xorc.Formula.of(families.at_most_one(range(1, 9))), {2: (1, 5)})
    assert log_encoded(residual, Meter()).formula.counted == (2, 9, 10, 11)


def test_the_hash_is_over_the_numbers_unless_the_declared_variables_are_asked_for():
    pigeons = families.injections(4, 16)
    minimal, declared = (xorc.count(pigeons, engine="cells", hash_over=over) for over in ("minimal", "declared"))
    assert (minimal.hashing.variables, declared.hashing.variables) == (16, 64)
    assert minimal.lower <= math.perm(16, 4) <= minimal.upper
