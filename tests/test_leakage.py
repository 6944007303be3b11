"""What `leak` does for every language."""

import io
import json
from dataclasses import replace

import pytest

import xorc
from xorc import leakage
from xorc.programs.c.findings import Finding
from xorc.runtime.options import Options
from xorc.runtime.result import Result

from shell import SAMPLES, here, parse

WEIGHTED = b"p cnf 2 1\nc p show 1 2 0\nc p weight 1 0.25 0\n1 2 0\n"
FINDING = Finding("f.c", 3, "branch", ({"n": -1, "key": b"\0"}, {"n": 2, "key": b"\xff"}))
STOPPED = replace(Result.unknown(Options(), xorc.Formula(5)), guess=1, stopped="time limit")


def test_weights_are_refused_unless_ignored():
    for source in (io.BytesIO(WEIGHTED), parse(WEIGHTED)):
        with pytest.raises(xorc.InputError, match=r"weights.*--ignore-weights"):
            xorc.leak(source)
    assert xorc.leak(io.BytesIO(WEIGHTED), ignore_weights=True).outputs.estimate == 3


@pytest.mark.parametrize("command", [xorc.leak, xorc.blast])
def test_options_for_c_are_not_ignored_elsewhere(command):
    with pytest.raises(xorc.InputError, match="'observe' is for C programs"):
        command(SAMPLES / "leakage/timing.smt2", "out", observe="branches")


def test_dimacs_is_not_taken_for_c(tmp_path):
    (tmp_path / "odd.c").write_text("c int f(int s) { return s; }\np cnf 2 1\nc p show 1 2 0\n1 2 0\n")
    assert xorc.leak(tmp_path / "odd.c").outputs.estimate == 3


def test_a_guess_decides_nothing():
    leak = leakage.Leakage(STOPPED, max_bits=1)
    assert leak.verdict == "undecided" and str(leak).endswith("Its upper bound is 5 bits.")


def test_two_inputs_that_look_different_exceed_0_bits_and_no_more():
    assert [leakage.Leakage(STOPPED, limit, (FINDING,)).verdict for limit in (0, 1)] == ["exceeded", "undecided"]


def test_findings_in_text_and_json():
    leak = leakage.Leakage(STOPPED.settled(2), None, (FINDING,))
    assert str(leak).splitlines()[1:] == [
        "f.c:3: this branch depends on the secret",
        "The attacker can tell these two inputs apart:",
        "  n=-1 key=hex:00",
        "  n=2 key=hex:ff",
    ]
    inputs = [{"n": "-1", "key": "hex:00"}, {"n": "2", "key": "hex:ff"}]
    assert leak.as_dict()["findings"] == [
        {"file": "f.c", "line": 3, "kind": "branch", "inputs": inputs, "calls": [], "is_select": False}
    ]


def test_the_inputs_of_a_finding_can_be_set():
    command = ["leak", SAMPLES / "c/early-exit.c", "--size", "secret=16", "--observe", "branches", "--json"]
    (finding,) = json.loads(here(*command).stdout)["findings"]
    flags = [f"--set={name}={value}" for name, value in finding["inputs"][1].items()]
    assert json.loads(here(*command, *flags).stdout)["bits"] == 0


@pytest.mark.parametrize("lower", [0, 3])
def test_a_stopped_run_says_that_it_rests_on_an_assumed_distance(lower):
    stopped = replace(STOPPED, lower=lower)
    assert "if the assumed distance 7 holds" in str(leakage.Leakage(replace(stopped, assumed_distance=7)))
    assert "distance" not in str(leakage.Leakage(stopped))
