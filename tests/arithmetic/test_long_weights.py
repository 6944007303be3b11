"""Counts with so many weights that their Fractions are handled apart."""

import random
from fractions import Fraction

import xorc

from shell import SAMPLES

SIZE = 1500


def test_a_long_chain_is_counted_exactly_and_every_report_holds_the_count():
    rng = random.Random(1)
    chances = [rng.randrange(1, 10**6) for _ in range(SIZE)]
    false, true = 0, 1
    for chance in chances:
        false, true = true * (10**6 - chance), (false + true) * chance
    count = Fraction(false + true, 10 ** (6 * SIZE))
    weights = {variable: Fraction(chance, 10**6) for variable, chance in enumerate(chances, 1)}
    reports = []
    clauses = [[variable, variable + 1] for variable in range(1, SIZE)]
    result = xorc.count(clauses, weights=weights, engine="approx", progress=reports.append)
    assert (result.exact, result.lower, result.estimate, result.upper) == (True, count, count, count)
    assert all(each.lower <= count <= each.upper <= 1 for each in reports)


def test_an_estimate_among_many_weights_has_bounds_that_hold_the_count():
    """Beside the 92 ways to place eight queens, the weighted variables are in pairs, of which one must be true."""
    queens = xorc.read(SAMPLES / "queens.cnf")
    pairs = [[queens.variables + at, queens.variables + at + 1] for at in range(1, SIZE, 2)]
    weights = {variable: "0.123457" for pair in pairs for variable in pair}
    count = 92 * (1 - Fraction("0.876543") ** 2) ** len(pairs)
    reports = []
    options = {"engine": "cells", "delta": 1e-4, "seed": 1, "progress": reports.append}
    result = xorc.count([*queens.clauses, *pairs], weights=weights, **options)
    assert all(each.lower <= count <= each.upper for each in reports)
    assert any(0 < each.lower < each.upper for each in reports)
    assert result.lower <= result.estimate <= result.upper


def test_the_time_limit_stops_the_reading_of_a_long_file(monkeypatch):
    monkeypatch.setattr("xorc.formula.source._CHUNK", 64)
    monkeypatch.setattr("xorc.runtime.options.READING_SECONDS", 1e-9)
    result = xorc.count(SAMPLES / "weighted/server.cnf", timeout=1e-9)
    assert (result.stopped, result.upper) == ("time limit", None)
