"""What `count` prints of a result, whichever engine gave it."""

import math
import os
import pty
import re
import sys
from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xorc import Formula, Result, leakage
from xorc.cli import counter
from xorc.cli.competition import competition_lines
from xorc.goals.count import entry
from xorc.runtime.options import Options
from xorc.runtime.result import HashSummary

from shell import ROOT, SAMPLES, here, read_until

PLAIN = Result(90, 120, 0.8, 0.2, 1, "cells")
WEIGHTED = replace(PLAIN, lower=Fraction(1, 3), upper=Fraction(2, 3), weighted=True, has_model=True)
PARITY = SAMPLES / "parity.cnf"


def answer(result):
    return [line for line in competition_lines(result) if not line.startswith("c o ")]


@pytest.mark.parametrize(
    "count, logarithm, number",
    [
        (Fraction(29, 50), "log10-estimate -0.23657200643706", "5.8e-01"),
        (Fraction(1), "log10-estimate 0.00000000000000", "1.0e+00"),
        (Fraction(0), "log10-estimate -inf", "0.0e+00"),
        (0, "log10-estimate -inf", "0.0e+00"),
        (Fraction(-1, 100), "neglog10-estimate -2.00000000000000", "-1.0e-02"),
    ],
)
def test_an_exact_weight(count, logarithm, number):
    lines = ["s SATISFIABLE", "c s type wmc", f"c s {logarithm}", f"c s exact double prec-sci {number}"]
    assert answer(WEIGHTED.settled(count)) == lines


def test_an_estimated_weight():
    result = replace(WEIGHTED, estimate=Fraction(1, 2), projected=True, guess=Fraction(1, 2))
    assert [line for line in competition_lines(result) if " engine " not in line] == [
        "c o interval: a weight of 0.333333 to 0.666667, with probability 0.8",
        "s SATISFIABLE",
        "c s type pwmc",
        "c s log10-estimate -0.30102999566398",
        "c s approx double prec-sci 5.0e-01",
        "c s pac guarantees epsilon: 0.8 delta: 0.2",
    ]


@given(st.fractions(-1000, 1000).filter(bool), st.integers(-20_000, 20_000))
def test_any_weight_is_printed_truly_and_its_bounds_outward(mantissa, exponent):
    count = mantissa * Fraction(10) ** exponent
    text = "\n".join(competition_lines(replace(WEIGHTED, lower=count, upper=count, estimate=count)))
    found = re.search(r"(?s)of (\S+) to (\S+),.*-estimate (\S+).*prec-sci (\S+)", text)
    lower, upper, logarithm, number = (Fraction(Decimal(each)) for each in found.groups())
    assert lower <= count <= upper <= lower + abs(count) / 50_000
    assert abs(number / count - 1) < 1e-16
    assert float(logarithm) == pytest.approx(math.log10(abs(mantissa)) + exponent, abs=1e-9)


def test_the_printed_interval_holds_a_count_just_under_a_rounded_figure():
    result = replace(PLAIN, lower=2**63 - 1, upper=2**63 + 1, delta=1e-15)
    assert next(competition_lines(result)) == (
        "c o interval: 9.223e18 to 9.224e18 models (62.99 to 63.01 bits), with probability 0.999999999999"
    )
    assert str(leakage.Leakage(result)).startswith(
        "The program leaks at most 63.01 bits, with 99.9999999999% confidence: it has between 2^62.99 and 2^63.01"
    )
    record = leakage.Leakage(result).as_dict()
    assert record["bits_lower"] == record["log2_lower"] < 63 < record["log2_upper"] == record["bits_upper"]
    assert "lower=9.223e18, upper=9.224e18" in repr(result)


@pytest.mark.parametrize(
    "result, guess, words", [(PLAIN, 100, "100 models"), (WEIGHTED, Fraction(1, 2), "a weight of 0.5")]
)
def test_a_guess_is_called_unproved_and_is_no_answer(result, guess, words):
    stopped = replace(result, guess=guess, stopped="time limit")
    assert f"c o unproved guess: {words}" in competition_lines(stopped)
    assert answer(stopped) == ["s SATISFIABLE"]


def test_a_run_that_is_stopped_in_its_first_cell_rests_on_the_assumed_distance():
    stopped = replace(PLAIN, assumed_distance=7, stopped="time limit", stage="hashing")
    assert "c o distance 7 is assumed, and the result rests on it" in competition_lines(stopped)
    assert "if the assumed distance 7 holds" in str(leakage.Leakage(stopped))
    assert stopped.as_dict()["distance_assumed"] is True
    without = HashSummary("minimal", 20, 1, 0.5, 3, 9.0, "as asked", assumed=False)
    for result in (stopped.settled(100), replace(stopped, hashing=without)):
        assert "c o distance 7 is assumed, and the result does not rest on it" in competition_lines(result)
        assert "assumed" not in str(leakage.Leakage(result))


def test_a_table_of_weights(monkeypatch):
    tiny = Fraction(1, 10**600)
    results = [replace(WEIGHTED, estimate=tiny / 2, lower=tiny / 3, upper=tiny * 2 / 3), WEIGHTED.settled(-15)]
    monkeypatch.setattr(entry, "count", lambda *_: results.pop(0))
    assert [line.split()[1:5] for line in here("count", PARITY, PARITY).stdout.splitlines()[1:]] == [
        ["5e-601", "3.33333e-601", "6.66667e-601", "approx"],
        ["-15", "-15", "-15", "exact"],
    ]


def test_a_weighted_file_from_end_to_end():
    lines = here("count", ROOT / "tests/cases/weighted/below-a-float.cnf").stdout.splitlines()
    assert (lines[0], lines[-3]) == ("c o a weight of exactly 1e-600", "c s type wmc")
    assert abs(Fraction(lines[-1].removeprefix("c s exact double prec-sci ")) * 10**600 - 1) < 1e-12


@pytest.mark.parametrize("line", [["count", PARITY, PARITY], ["leak", PARITY]], ids=["count", "leak"])
def test_the_counters_own_warning_is_given_once_even_if_strict(monkeypatch, line):
    result = replace(PLAIN.settled(11), warnings=(f"{line[0]} is slow",))
    monkeypatch.setattr(entry, "count", lambda *_, **__: result)
    monkeypatch.setattr(leakage, "count", entry.count)
    done = here(*line, "--strict")
    assert (done.returncode, done.stderr) == (0, f"xorc: warning: {line[0]} is slow\n")


@pytest.mark.parametrize("result, bounds", [(PLAIN, b"6.49 to 6.91 bits"), (WEIGHTED, b"0.333333 to 0.666667")])
def test_the_live_line_shows_the_stage_and_the_bounds(monkeypatch, result, bounds):
    def count(formula, options, progress):
        progress(replace(result, stage="musing"))
        return result.settled(1)

    (ours, theirs), stderr = pty.openpty(), os.dup(2)
    monkeypatch.setattr(sys, "stderr", sys.__stderr__)
    monkeypatch.setattr(counter, "time_limit", nullcontext)
    os.dup2(theirs, 2)
    try:
        counter.watched("file", lambda: Formula(1), count, Options())
        assert b"s, musing, " + bounds + b", 0 solver calls" in read_until(ours, b"musing.*calls")
    finally:
        os.dup2(stderr, 2)
        for descriptor in (ours, theirs, stderr):
            os.close(descriptor)
