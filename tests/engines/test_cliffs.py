"""No size of formula is a cliff: work grows with it, and past a cap the envelope only gets coarser."""

import logging
import math

import pytest

import xorc
from benchmarks import families
from xorc.engines.relax.relaxation import Relaxation
from xorc.sat import Meter
from xorc.settle.core import Core

from constants import tune
from reference import brute_weight


def test_the_work_of_a_round_grows_in_proportion_to_the_formula():
    def work(features):
        meter = Meter()
        relaxation = Relaxation(Core(families.product_line(features, features // 3, 1), {}), meter)
        relaxation.tighten(relaxation.round(1))
        relaxation.round(2)
        return meter.work

    assert work(2400) < 11 * work(300)


@pytest.mark.parametrize("shown", [None, 13])
@pytest.mark.parametrize("entries", [120, 300])
def test_mini_buckets_that_pass_their_cap_give_a_coarser_envelope(no_shortcuts, monkeypatch, caplog, shown, entries):
    tune(monkeypatch, MOST_ENTRIES=entries, NUMPY_WORK=0, PLAN_WORK=0, COIN_WORK=1e-4)
    formula = families.random_cnf(15, 40, 1, shown)
    with caplog.at_level(logging.DEBUG, "xorc"):
        result = xorc.count(formula, engine="sample", hash_over="declared", jobs=1, seed=1, delta=1e-3, first_models=1)
    bounds = [float(record.args[4].split()[2]) for record in caplog.records if record.args[0] == "buckets"]
    assert math.log2(brute_weight(formula)) + 1 < bounds[-1] < len(formula.counted)
    assert result.lower <= brute_weight(formula) <= result.upper
