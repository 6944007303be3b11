"""The library's iterator: where its batches run, and how it starts, stops and recovers."""

import logging
import math
import os
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import psutil
import pytest

import xorc
from xorc import Formula
from xorc.portfolio.methods.monte_carlo import MonteCarloTuning
from xorc.process import Channel

from laws import fits, true_law
from reference import satisfies
from shell import SAMPLES, is_gone, refusal
from steering import reprice, sampled

PHONE, SPARSE = SAMPLES / "phone.cnf", SAMPLES / "sparse.cnf"


def literals(*arguments, **options):
    return [sample.literals for sample in xorc.sample(*arguments, **options)]


@pytest.mark.parametrize("path, n", [(PHONE, 9000), (SPARSE, 300)], ids=["exact", "hashed"])
def test_workers_and_an_executor_give_the_same_models(path, n, monkeypatch):
    monkeypatch.setattr("xorc.runtime.pool.POOL_AFTER_SECONDS", 0)
    options = {"jobs": 2, "without": ["monte-carlo", "mini-buckets"]}
    local, formula = literals(path, n, **options), xorc.read(path)
    with ThreadPoolExecutor(2) as threads:
        assert literals(path, n, executor=threads, **options) == local
    assert len(local) == n
    assert all(satisfies(formula, [each > 0 for each in sample]) for sample in set(local))


def test_a_child_that_dies_is_run_again_and_repeats_no_sample(monkeypatch, tmp_path):
    def send_or_die(channel, rows):
        send(channel, rows)
        if isinstance(rows, list) and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)

    whole, send = literals(PHONE, 9000, jobs=1), Channel.send
    monkeypatch.setattr(Channel, "send", send_or_die)
    assert literals(PHONE, 9000, jobs=1) == whole
    assert (tmp_path / "died").exists()
    monkeypatch.setattr(Channel, "send", lambda *arguments: os._exit(1))
    with pytest.raises(xorc.WorkerError):
        literals(PHONE, jobs=1)


def test_a_rerun_in_batches_of_another_size_delivers_exactly_n(monkeypatch, tmp_path):
    def send_or_die(channel, rows):
        if not isinstance(rows, list):
            return send(channel, rows)
        if (tmp_path / "died").exists():
            return [send(channel, rows[at : at + 700]) for at in range(0, len(rows), 700)]
        send(channel, rows)
        (tmp_path / "died").touch()
        os._exit(1)

    whole, send = literals(PHONE, 6000, jobs=1), Channel.send
    monkeypatch.setattr(Channel, "send", send_or_die)
    assert literals(PHONE, 6000, jobs=1) == whole


def test_a_reader_that_is_late_for_the_end_gets_no_error(monkeypatch):
    samples = xorc.sample(PHONE, 3, jobs=1, timeout=1000)
    first, later = next(samples), time.monotonic() + 2000
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert len({first, *samples}) > 1


def test_more_samples_than_any_run_can_draw_are_refused():
    assert "n must be a whole number from 0 to 1e+100" in refusal("sample", PHONE, "-n", 10**400)
    assert next(xorc.sample(SPARSE, 10**100, jobs=1)).literals


def test_variables_that_nothing_mentions_keep_their_law_and_place():
    formula = Formula.of([[3, 40], [-3, 7]], variables=50, projection=[1, 3, 20, 40, 50], weights={20: "0.9", 3: "0.2"})
    compact = Formula.of([[2, 4], [-2, 6]], projection=range(1, 6), weights={3: "0.9", 2: "0.2"})
    rows = [[int(each > 0) for each in sample] for sample in literals(formula, 4000)]
    assert fits(rows, true_law(compact))


def test_an_endless_run_starts_when_asked_and_ends_when_closed():
    before = set(psutil.Process().children())
    samples = xorc.sample(PHONE, 10**15, jobs=1)
    assert set(psutil.Process().children()) == before
    assert len(list(islice(samples, 5))) == 5
    (drawing,) = set(psutil.Process().children()) - before
    samples.close()
    assert is_gone(drawing.pid)
    assert list(samples) == []


def test_the_time_limit_is_an_error():
    with pytest.raises(xorc.TimeLimitError):
        literals(PHONE, 10**15, jobs=1, timeout=0.05)


def test_nothing_to_draw_and_nothing_to_show():
    assert literals(PHONE, 0) == literals(SPARSE, 0) == []
    assert literals([[1, 2]], 2, projection=[]) == [(), ()]
    assert [(each.literals, each.law.methods) for each in xorc.sample([[1], [-1, -2]])] == [((1, -2), ("one model",))]


def test_the_turns_and_the_batches_are_logged(caplog):
    with caplog.at_level(logging.DEBUG, "xorc"):
        literals(PHONE, 5)
    assert caplog.messages[0].startswith("preprocess")
    assert caplog.messages[-1].startswith("draw")
    assert "5 of 5" in caplog.messages[-1]


def test_a_long_formula_is_drawn_before_it_is_simplified(monkeypatch):
    """Variable 42 is in no clause."""
    reprice(monkeypatch, SIMPLIFY_WORK=1)
    formula = Formula.of(
        [[each, each + 1, -each - 2, each + 3, each + 4] for each in range(1, 38)], weights={42: "0.9"}
    )
    samples = list(sampled(formula, 400, MonteCarloTuning(early_literals=0), jobs=1))
    assert samples[0].law.methods == ("coins", "free variables")
    assert abs(sum(42 in sample.literals for sample in samples) - 360) < 25


def test_a_chain_whose_counts_are_rounded_keeps_its_law():
    """No two neighbours are false. The share of true ones follows from the largest eigenvalue of one step."""
    size, true, false = 400, 0.123456789, 0.876543211
    chain = Formula.of(
        [[each, each + 1] for each in range(1, size)], weights=dict.fromkeys(range(1, size + 1), str(true))
    )
    samples = list(xorc.sample(chain, 100, jobs=1))
    growth = (true + math.sqrt(true**2 + 4 * true * false)) / 2
    share = sum(each > 0 for sample in samples for each in sample.literals[20:-20]) / 100 / (size - 40)
    assert samples[0].law.methods == ("elimination",)
    assert share == pytest.approx(growth / (2 * growth - true), abs=0.004)
