"""No size of formula is a cliff: the steps taken grow with it, and past a cap a proposal only gets coarser."""

import math
import sys

import pytest

from benchmarks import families
from benchmarks.scaling import ReplayedJob
from xorc import Formula
from xorc.algorithms.relaxation.rounds import Relaxation
from xorc.algorithms.residual import Residual
from xorc.goals.count.goal import run_count
from xorc.portfolio.methods.mini_buckets import MiniBucketTuning
from xorc.runtime.options import Options
from xorc.sat import Meter

from reference import brute_weight
from steering import counted_in_full, reprice


def lines_run(step):
    """The interpreter counts them, so a loop that charges nothing to the meter shows too."""
    lines, earlier = 0, sys.gettrace()

    def trace(frame, event, _):
        nonlocal lines
        lines += event == "line"
        return trace

    sys.settrace(trace)
    try:
        step()
    finally:
        sys.settrace(earlier)
    return lines


def two_rounds(size):
    relaxation = Relaxation(Residual(families.product_line(size, size // 3, 1), {}), Meter())
    relaxation.tighten(relaxation.round(1))
    relaxation.round(2)


def count_of(clauses):
    return run_count(Residual(Formula.of(clauses), {}), False, ReplayedJob(Options(engine="approx", jobs=1)), None)


def chain(size):
    count_of([at, at + 1] for at in range(1, size))


def pairs(size):
    count_of([at, at + 1] for at in range(1, size, 2))


def growth(step):
    """From one size to eight times that. The first call is for the imports."""
    step(150)
    return lines_run(lambda: step(1200)) / lines_run(lambda: step(150))


@pytest.mark.parametrize("step", [two_rounds, chain, pairs])
def test_the_lines_run_grow_in_proportion_to_the_formula(step):
    assert growth(step) < 13


def test_a_quadratic_loop_that_charges_nothing_is_caught():
    assert growth(lambda size: (two_rounds(size), [at for at in range(size * size)])) > 13  # noqa: C416


@pytest.mark.parametrize("shown", [None, 13])
@pytest.mark.parametrize("entries", [120, 300])
def test_mini_buckets_that_pass_their_cap_give_a_coarser_proposal(monkeypatch, shown, entries):
    reprice(monkeypatch, NUMPY_WORK=0, PLAN_WORK=0, BIT_WORK=1e-4)
    formula, seen = families.random_cnf(15, 40, 1, shown), []
    options = {"engine": "sample", "hash_over": "declared", "jobs": 1, "delta": 1e-3, "first_models": 1}
    result = counted_in_full(formula, MiniBucketTuning(most_entries=entries), progress=seen.append, **options)
    bounds = [each.log2_upper for each in seen if each.stage == "building a proposal"]
    assert math.log2(brute_weight(formula)) + 1 < bounds[-1] < len(formula.counted)
    assert result.lower <= brute_weight(formula) <= result.upper
