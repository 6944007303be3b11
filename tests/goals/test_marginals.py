"""Marginals against brute force, by each route; and with a sampler that is skewed on purpose."""

import json
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.marginals import exact
from xorc.algorithms.sampling import recipe
from xorc.errors import TimeLimitError
from xorc.goals.marginals import child, tally
from xorc.goals.marginals.entry import MarginalRun
from xorc.goals.marginals.options import MarginalOptions
from xorc.goals.marginals.rows import labels_of

from laws import random_formula, true_law
from reference import brute_weight, solver_models
from routes import hold_to
from shell import PATIENCE, SAMPLES, here, parse, run
from strategies import weighted_formulas

PHONE, MODELS = SAMPLES / "phone.cnf", SAMPLES / "models"


def true_shares(formula, *models):
    law = true_law(formula, *models)
    return {v: sum(chance for model, chance in law.items() if model[at]) for at, v in enumerate(formula.counted)}


@pytest.mark.parametrize("algorithm", ["_by_search", "_by_tables", "_by_enumeration"])
@settings(max_examples=80)
@given(formula=weighted_formulas())
def test_exact_rows(algorithm, formula):
    if not brute_weight(formula):
        with pytest.raises(xorc.UnsatisfiableError, match="no model"):
            xorc.marginals(formula)
        return
    with pytest.MonkeyPatch.context() as patch:
        if algorithm == "_by_enumeration":
            patch.setattr(exact.ExactMarginals, "search", lambda own, _: own.enumerate(1 << 10))
        for other in {"_by_search", "_by_tables"} - {algorithm}:
            patch.setattr(exact, other, lambda *_: None)
        result = xorc.marginals(formula)
    assert result.exact
    for variable, share in (shares := true_shares(formula)).items():
        for row, true in (result[variable], share), (result[-variable], 1 - share):
            assert row.lower <= float(true) <= row.upper
            assert (row == 0, row == 1) == (true == 0, true == 1)
            assert row == pytest.approx(float(true), rel=1e-6, abs=1e-290)
    assert list(result) == list(shares)


def test_a_search_beyond_its_truth_tables():
    formula = random_formula(3, 24, 70, hidden=4)
    result, shares = xorc.marginals(formula), true_shares(formula, solver_models)
    assert (result.exact, dict(result)) == (True, {variable: float(share) for variable, share in shares.items()})


def by_route(route, patch, formula, **options):
    tunings = hold_to(route, patch)
    run = MarginalRun(MarginalOptions(**{"without": ("exact",), "jobs": 1, "timeout": PATIENCE} | options))
    return run.run(formula, labels_of(formula, None, print), False, lambda _: None, tunings)


def misses(route, runs, error, delta):
    missed = 0
    for seed in range(runs):
        formula = random_formula(seed, 14, 14, hidden=3, weighted=3)
        with pytest.MonkeyPatch.context() as patch:
            result = by_route(route, patch, formula, seed=seed, error=error, delta=delta)
        assert result.complete and result.samples
        assert all(max(row.upper - row, row - row.lower) <= error for row in result.rows)
        shares = true_shares(formula, solver_models)
        assert [(row == 0, row == 1) for row in result.rows] == [(each == 0, each == 1) for each in shares.values()]
        missed += any(not result[v].lower <= float(share) <= result[v].upper for v, share in shares.items())
    return missed


ROUTES = {"coins": (30, 0.05), "buckets that split": (30, 0.05), "relax": (30, 0.05), "cells": (8, 0.25)}


@pytest.mark.parametrize("route", ROUTES)
def test_all_rows_hold_at_once_as_often_as_delta_promises(route):
    assert misses(route, *ROUTES[route], delta=0.2) <= 0.2 * ROUTES[route][0]


@pytest.mark.parametrize("route", ROUTES)
def test_a_skewed_sampler_is_caught(route, monkeypatch):
    def favouring_the_first(batch, subject, meter):
        columns, copies = subject.columns(*batch, meter), round(3 * ROUTES[route][1] * batch.size)
        return batch.size, [(column >> copies).bit_count() + copies * (column & 1) for column in columns]

    monkeypatch.setattr(recipe.TallyBatch, "run", favouring_the_first)
    assert misses(route, 5, ROUTES[route][1], delta=0.2) > 1


def test_intervals_that_do_not_share_delta_are_caught(monkeypatch):
    monkeypatch.setattr(tally, "deviations", lambda _, deviations=tally.deviations: deviations(0.2))
    assert misses("coins", 15, 0.05, delta=0.2) > 3


def test_a_rare_literal_is_not_dead(monkeypatch):
    formula = Formula.of([[1, 2, 3], [-1, -2], [-4, 1], [-4, 2]], weights={1: "1e-12"})
    result = by_route("coins", monkeypatch, formula)
    assert (result.dead, result.core, 0 < result[1] < 0.001, result[-1] < 1) == ([4], [], True, True)


def test_a_stopped_run_keeps_wider_intervals_that_hold(monkeypatch):
    def two_batches(*arguments, batches=child.batches):
        drawn = batches(*arguments)
        yield from (next(drawn), next(drawn))
        raise TimeLimitError("the time limit passed")

    monkeypatch.setattr(child, "batches", two_batches)
    formula = random_formula(1, 14, 20, weighted=3)
    result = by_route("coins", monkeypatch, formula, error=0.002, delta=1e-4)
    assert (result.complete, result.exact, result.has_backbone, bool(result.stopped)) == (False, False, True, True)
    assert all(result[v].lower <= share <= result[v].upper for v, share in true_shares(formula).items())
    assert 0.01 < max(row.upper - row.lower for row in result.rows) < 0.1


def test_a_command_that_is_stopped_prints_its_table(tmp_path):
    xorc.write(families.latin_squares(11), tmp_path / "latin.cnf")
    done = run("marginals", tmp_path / "latin.cnf", "--only", "1,2", "--timeout", 0)
    assert (done.returncode, "stopped" in done.stdout.splitlines()[0]) == (3, True)


def test_a_child_that_dies_is_run_again(monkeypatch, tmp_path):
    def add_or_die(*arguments, add=tally.Tally.add):
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return add(*arguments)

    whole = xorc.marginals(PHONE, without="exact", jobs=2)
    monkeypatch.setattr(tally.Tally, "add", add_or_die)
    with ThreadPoolExecutor(2) as threads:
        assert dict(xorc.marginals(PHONE, without="exact", jobs=2, executor=threads)) == dict(whole)
    assert (tmp_path / "died").exists()


def test_the_mapping_goes_by_name_and_by_literal():
    seen = []
    result = xorc.marginals(PHONE, assume={"Camera": True}, progress=seen.append)
    assert (result.core, result.dead) == (["Phone", "SharpScreen", "Media", "Camera"], ["BasicScreen", "ColourScreen"])
    assert result["GPS"] == result[2] == result["-GPS"] == result[-2] == 0.5
    assert (result[2].name, result["GPS"].literal, len(result), seen[-1].complete) == ("GPS", 2, 8, True)
    assert "Radio" not in result and 9 not in result
    assert pickle.loads(pickle.dumps(result))["GPS"].upper == 0.5
    with pytest.raises(TypeError):
        result["GPS"] = 1


def test_rows_follow_the_names():
    formula = parse("c -1 dry\nc 2 twin\nc 3 twin\nc 4$ helper\nc 5 loose\np cnf 5 1\nc p show 1 2 3 4 0\n1 2 0\n")
    result = xorc.marginals(formula)
    assert dict(result) == {"dry": 1 / 3, 2: 2 / 3, 3: 0.5}
    assert "loose" in result.warnings[0]
    assert dict(xorc.marginals(formula, only=iter(["-dry", 4]))) == {"-dry": 2 / 3, 4: 0.5}
    with pytest.raises(xorc.InputError, match="loose is not counted"):
        xorc.marginals(formula, only="loose")


def test_a_network_gives_posteriors():
    path, late = MODELS / "commute.bif", "Late=yes"
    result = xorc.marginals(path, assume=late, only="Weather")
    shares = {
        name: xorc.count(path, assume=[name, late]).estimate / xorc.count(path, assume=late).estimate for name in result
    }
    assert list(shares) == ["Weather=dry", "Weather=rain", "Weather=snow"]
    assert dict(result) == pytest.approx({name: float(share) for name, share in shares.items()})
    assert xorc.marginals(path, assume=late, only="Weather=rain")["Weather=rain"] == result["Weather=rain"]


def test_a_circuit_has_rows_for_its_outputs():
    result = xorc.marginals(MODELS / "adder.aag")
    assert (result["carry"], result.warnings) == (6 / 16, ())


def test_the_text_and_the_json():
    lines = here("marginals", PHONE, "--only", "Phone,Camera").stdout.splitlines()
    assert lines[0] == "1 core and 0 dead of 2; exact"
    assert lines[3].split() == ["7", "0.2857", "0.2857", "0.2857", "Camera"]
    record = json.loads(here("marginals", PHONE, "--only", "7", "--json").stdout)
    assert record["marginals"] == [
        {"literal": 7, "name": "Camera", "probability": 2 / 7, "lower": 2 / 7, "upper": 2 / 7}
    ]
    assert {"exact", "complete", "error", "delta", "seed", "seconds"} <= record.keys()


def test_only_a_core_row_is_printed_as_1(tmp_path):
    xorc.write(Formula.of([], weights={1: 1 - Fraction(1, 10**30)}), tmp_path / "sure.cnf")
    assert here("marginals", tmp_path / "sure.cnf").stdout.splitlines()[2].split()[1] == "0.9999"


@pytest.mark.parametrize(
    "source, keywords, cause",
    [
        (PHONE, {"error": 0}, "error must be"),
        (PHONE, {"only": "Radio"}, "no variable is named"),
        (PHONE, {"only": 7}, "expected a list"),
        (PHONE, {"only": [99]}, "cannot show 99"),
        (PHONE, {"weights": {1: -1, -1: 1}}, "negative weight"),
        (replace(Formula(1), multiplier=0), {}, "no model"),
    ],
)
def test_refusals(source, keywords, cause):
    with pytest.raises(xorc.InputError, match=cause):
        xorc.marginals(source, **keywords)
