"""A relaxation never lies below the count, and its samples are hits exactly as often as the bets assume."""

import math
from collections import Counter
from itertools import islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks import families
from xorc import Formula
from xorc.engines.relax.relaxation import Relaxation
from xorc.sat import Meter
from xorc.settle.buckets import Limits
from xorc.settle.core import Core
from xorc.settle.weights import weight_of, whole_weights

from reference import brute_weight, solver_models
from strategies import formulas, weighted_formulas


def rounds(core, axes):
    relaxation, seed = Relaxation(core, Meter(), Limits(axes, 10**6, 0)), 0
    while True:
        yield (last := relaxation.round(seed := seed + 1))
        relaxation.tighten(last)


@settings(max_examples=100)
@given(formulas(10) | weighted_formulas(), st.integers(2, 8))
def test_the_bound_is_never_below_the_count(formula, axes):
    plain, weights, scale = whole_weights(formula)
    assume(count := brute_weight(formula))
    for each in islice(rounds(Core(plain, weights), axes), 4):
        assert each.envelope.cap_bits >= math.log2(int(count / scale))


CORES = {
    "plain": Core(families.random_cnf(14, 34, 1), {}),
    "hidden": Core(families.random_cnf(14, 40, 2, shown=8), {}),
    "xors": Core(Formula.of(families.random_clauses(13, 16, 3), xors=[range(1, 8), range(5, 14)]), {}),
    "weights": Core(families.random_cnf(14, 30, 4, shown=11), {1: (1, 9), 2: (7, 2), 5: (1000, 1), 8: (3, 4)}),
}


@pytest.mark.parametrize("name", CORES)
@pytest.mark.parametrize("axes", [4, 7])
def test_draws_are_models_each_as_often_as_its_weight_says(name, axes):
    core, size = CORES[name], 20_000
    *_, last = islice(rounds(core, axes), 3)
    drawn, means = Counter(last.descent.draws(size, 1, Meter())), {}
    for values in solver_models(core.formula):
        model = tuple(variable if value else -variable for variable, value in zip(core.formula.counted, values))
        means[model] = size * weight_of(model, core.weights) / 2**last.descent.odds.scale
    assert drawn.keys() <= means.keys()
    deviation = sum((drawn[model] - mean) ** 2 - mean for model, mean in means.items())
    assert abs(deviation) < 5 * math.sqrt(sum(mean + 2 * mean**2 for mean in means.values()))
    mean = sum(means.values())
    assert last.descent.hits(size, 2, Meter()) == pytest.approx(mean, abs=4 * math.sqrt(mean))
