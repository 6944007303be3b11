"""The loop, its trace, and the turns that each method gets."""

import logging
import math
import re

import pytest
from hypothesis import given, settings

import xorc
from benchmarks import families
from benchmarks.scaling import ReplayedJob
from xorc.engines import race, schedule
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.engines.table import Row
from xorc.jobs.options import Options
from xorc.settle.listing import Listing

from constants import tune
from reference import brute_models, solver_models
from shell import SAMPLES, run
from strategies import formulas

SPARSE, SPARSE_COUNT = SAMPLES / "sparse.cnf", 892_263_059
TAKEN = []


class Scripted(Method):
    """Each step costs 1."""

    def step(self):
        TAKEN.append(type(self).__name__)
        self.meter.spend(1)
        if TAKEN.count("Cheap") == 3:
            self.count.settle(7)


class Dear(Scripted):
    def quote(self):
        return Quote(finish=100)


class Cheap(Scripted):
    def quote(self):
        return Quote(finish=10)


class Helper(Scripted):
    def quote(self):
        return Quote(step=1)


class Once(Scripted):
    def quote(self):
        return None if "Once" in TAKEN else DUE


def test_due_steps_go_first_then_helpers_up_to_their_share_and_then_the_cheapest(monkeypatch):
    monkeypatch.setattr(schedule, "load", lambda row: globals()[row.method])
    rows = [Row(name, name, name, ("auto",), 0.25) for name in ("Dear", "Cheap", "Helper", "Once")]
    job = ReplayedJob(families.queens(4), Options())
    schedule.run(Counting(job), rows)
    assert TAKEN == ["Once", "Helper", "Helper", "Cheap", "Cheap", "Cheap"]
    assert job.result.estimate == 7


def turns_of(caplog, formula, **options):
    """The methods in the order of their turns, and the result."""
    caplog.clear()
    with caplog.at_level(logging.DEBUG, "xorc"):
        result = race.count(formula, Options(**{"engine": "approx", "jobs": 1, "delta": 0.01, **options}))
    return [message.split()[0] for message in caplog.messages], result


def test_verbose_prints_each_turn_on_standard_error_and_changes_nothing_else():
    quiet, verbose = (run("count", SPARSE, "--engine=cells", "--jobs=1", *flags) for flags in ([], ["--verbose"]))
    line = r"c o (\w+) +[\d.]+ work +[\d.]+ s  (due|cheapest at \S+|under \d+% of \S+) +\S+ to \S+ bits(, guess \S+)?"
    methods = [re.fullmatch(line, each)[1] for each in verbose.stderr.splitlines()]
    assert (methods[0], methods[-1], "cells" in methods, quiet.stderr) == ("simplify", "answer", True, "")
    assert quiet.stdout.split("\ns ")[1:] == verbose.stdout.split("\ns ")[1:]


def test_the_exact_search_grows_with_the_price_of_hashing(caplog, monkeypatch):
    tune(monkeypatch, LEAST_MODEL_WORK=100, FORESIGHT=1e4)
    turns, result = turns_of(caplog, xorc.read(SPARSE), engine="cells")
    assert turns.count("search") > 1
    assert (result.estimate, result.exact) == (SPARSE_COUNT, True)


def test_no_support_is_sought_where_sampling_wins(caplog, monkeypatch):
    tune(monkeypatch, START_WORK=1e-3)
    formula = families.circuit(12, 3000, 1)
    turns, result = turns_of(caplog, formula)
    assert "support" not in turns and "batches" in turns
    assert result.lower <= len(solver_models(formula)) <= result.upper


def test_pilots_finish_an_interval_that_a_cell_left_too_wide(caplog, no_shortcuts, monkeypatch):
    tune(monkeypatch, LEAST_MODEL_WORK=1, POLISH_MODELS=0, ROUGH_MARGIN=1)
    runs = [turns_of(caplog, xorc.read(SPARSE), engine="cells", delta=0.2, seed=seed) for seed in range(20)]
    finished = [result for turns, result in runs if turns[-2:] == ["pilot", "answer"]]
    assert finished
    assert sum(result.lower <= SPARSE_COUNT <= result.upper for result in finished) >= len(finished) - 1


@pytest.mark.parametrize("formula", [families.circuit(12, 300, 1), families.queens(6)])
def test_a_long_formula_is_sampled_or_listed_before_it_is_simplified(caplog, formula, monkeypatch):
    tune(monkeypatch, EARLY_LITERALS=1, LONG_LITERALS=100, SIMPLIFY_WORK=1, LITERALS_PER_CONFLICT=1)
    turns, result = turns_of(caplog, formula)
    assert "simplify" not in turns
    assert result.lower <= len(solver_models(formula)) <= result.upper


@settings(max_examples=60)
@given(formula=formulas())
def test_bets_before_simplifying_carry_over_to_the_core(no_shortcuts, monkeypatch, formula):
    tune(monkeypatch, START_WORK=1e-6, EARLY_LITERALS=0)
    tune(monkeypatch, LONG_LITERALS=0, DIRECT_VARIABLES=0, BATCH_WORK=1e-5, SIMPLIFY_WORK=1e-4)
    count, seen = len(brute_models(formula)), []
    race.count(formula, Options(engine="approx", delta=1e-5, jobs=1, first_models=1), seen.append)
    assert seen[-1].complete
    assert all(result.lower <= count <= result.upper for result in seen)


@pytest.mark.parametrize("engine", ["approx", "cells", "sample"])
def test_few_models_are_listed_whatever_the_first_guess(engine, monkeypatch):
    tune(monkeypatch, SEARCH_CLAUSES=-1, SPARSE_CLAUSES=-1)
    monkeypatch.setattr("xorc.engines.methods.climbs.climb", lambda *_: 14.0)
    result = xorc.count(families.queens(8), engine=engine, delta=1e-6)
    assert (result.estimate, result.exact) == (92, True)


@pytest.mark.parametrize("seed", range(4))
def test_the_estimate_respects_the_models_that_an_unfinished_listing_found(monkeypatch, seed):
    def find_all_but_prove_nothing(listing, most, conflicts=None):
        listing.found = listing.weight = min(most + 1, 92)
        listing.models = [(at,) * 9 for at in range(listing.found)]
        return listing

    tune(monkeypatch, SEARCH_CLAUSES=-1, SPARSE_CLAUSES=-1)
    monkeypatch.setattr(Listing, "extend", find_all_but_prove_nothing)
    monkeypatch.setattr(Listing, "conflicts", property(lambda listing: 10**5 * (listing.found == 92)))
    monkeypatch.setattr("xorc.engines.methods.listing.Enumeration._price", math.inf)
    result = xorc.count(families.queens(8), engine="cells", seed=seed)
    assert result.lower == 92 <= result.estimate <= result.upper
