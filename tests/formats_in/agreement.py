"""Compare what a front end made of a file with the models that a plain evaluator finds."""

import io
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod

import pytest
from hypothesis import settings

import xorc

from reference import solver_models
from shell import parse, text_of

BATCH = 50

in_batches = pytest.mark.parametrize(
    "seeds", [range(first, first + BATCH) for first in range(0, settings().max_examples, BATCH)], ids=str
)
"""With HYPOTHESIS_PROFILE=long there are 5,000 seeds."""


def assignments(names):
    return [dict(zip(names, values)) for values in product((False, True), repeat=len(names))]


def weighted_models(formula):
    """For each model, on all variables: its true names, its counted literals and its weight."""
    weights = {
        sign * v: weight for v, true, false in formula.weights or () for sign, weight in ((1, true), (-1, false))
    }
    padded = xorc.Formula.of([[v, -v] for v in range(1, formula.variables + 1)]).clauses
    for model in solver_models(replace(formula, projection=None, clauses=formula.clauses + padded)):
        true = {variable if value else -variable for variable, value in enumerate(model, 1)}
        counted = frozenset(literal for literal in true if abs(literal) in formula.counted)
        names = frozenset(name.text for name in formula.names if name.literal in true)
        yield names, counted, prod((weights.get(literal, 1) for literal in counted), start=Fraction(formula.multiplier))


def assert_has_models(formula, expected):
    """`expected` maps each model, as its true names, to its weight. A helper that is left open would give two."""
    found = list(weighted_models(formula))
    assert {names: weight for names, _, weight in found} == expected
    assert len(found) == len({counted for _, counted, _ in found}) == len(expected)


def assert_reads_as(text, expected):
    """Directly, and through `blast`."""
    data = text.encode() if isinstance(text, str) else text
    for formula in parse(data), parse(text_of(xorc.blast(io.BytesIO(data))), strict=True):
        assert_has_models(formula, expected)


def true_names(rows):
    return {frozenset(name for name, value in row.items() if value): 1 for row in rows}
