import json
import math
import shlex
import subprocess
from pathlib import Path

import pytest

import xorc

from shell import SAMPLES, XORC, as_json, here, parse, refusal, run, text_of

PROGRAMS = SAMPLES / "leakage"
CASES = Path(__file__).parent / "cases"
ROWS = [line.split("\t") for line in (CASES / "answers.tsv").read_text().splitlines()[1:]]
OUTPUTS = {
    "sanity-check": 16,
    "implicit-flow": 7,
    "popcount": 33,
    "mix-duplicate": 2**16,
    "masked-copy": 2**16,
    "binary-search": 2**16,
    "purse": 4,
    "sum": 2**32,
    "password": 2,
    "crc": 256,
    "timing": 5,
}


@pytest.mark.parametrize("name", OUTPUTS)
def test_sample(name):
    done = here("leak", PROGRAMS / f"{name}.smt2", "--output", "out", "--json", "--jobs", 1)
    result, count = json.loads(done.stdout), OUTPUTS[name]
    assert f"; Outputs: {count}\n" in (PROGRAMS / f"{name}.smt2").read_text()
    assert int(result["lower"]) <= count <= int(result["upper"])
    assert result["bits_lower"] <= math.log2(count) <= result["bits_upper"]
    assert result["exact"] or count > 1000
    assert result["delta"] == 0.01


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_blasted_and_simplified_sample_keeps_its_outputs(name):
    piped = text_of(xorc.simplify(xorc.blast(PROGRAMS / f"{name}.smt2", "out")))
    result = xorc.leak(parse(piped), jobs=1).outputs
    assert result.lower <= OUTPUTS[name] <= result.upper


def make(build, *settings):
    command = ["make", "-C", PROGRAMS, f"BUILD={build}", f"XORC={shlex.join(XORC)}", *settings]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_the_makefile_counts_with_the_code_that_it_is_given(tmp_path):
    for code, distance in [("hamming", 3), ("parity", 2)]:
        assert " embed " in make(tmp_path, f"CODE={code}", "PROGRAMS=binary-search")
        result = json.loads((tmp_path / "binary-search.json").read_text())
        assert int(result["lower"]) <= OUTPUTS["binary-search"] <= int(result["upper"])
        assert (result["hash_over"], result["distance"]) == ("declared", distance)
    assert " embed " not in make(tmp_path, "CODE=parity", "PROGRAMS=binary-search")


@pytest.mark.parametrize("file, command, count", ROWS, ids=[" ".join(row[:2]) for row in ROWS])
def test_case(file, command, count):
    verb, *flags = command.split()
    done = here(verb, CASES / file, *flags, "--json")
    if count == "error":
        assert (done.returncode, done.stdout) == (2, "") and done.stderr
    else:
        result = json.loads(done.stdout)
        assert (result["estimate"], result["exact"]) == (count, True)


def test_a_thousand_outputs_are_exact():
    program = (
        "(declare-const x (_ BitVec 16)) (assert (bvult x #x03e8)) (define-fun out () (_ BitVec 16) (bvmul x #x9e37))"
    )
    result = as_json("leak", "-", "--output", "out", "--engine", "cells", stdin=program)
    assert (result["estimate"], result["exact"]) == ("1000", True)


@pytest.mark.parametrize(
    "name, limit, code", [("purse", 2, 0), ("purse", 1.99, 4), ("binary-search", 16, 0), ("sum", 8, 4)]
)
def test_max_bits_gates(name, limit, code):
    assert here("leak", PROGRAMS / f"{name}.smt2", "--output", "out", "--max-bits", limit).returncode == code


def test_max_bits_stops_early_or_stays_undecided():
    flags = ["leak", "-", "--engine", "cells", "--hash-over", "declared", "--jobs", 1, "--json", "--max-bits"]
    text = text_of(xorc.project(SAMPLES / "sparse.cnf", "1-32"))
    early, near = (run(*flags, limit, stdin=text) for limit in (5, math.log2(5_629_654)))
    assert (early.returncode, json.loads(early.stdout)["complete"]) == (4, False)
    assert (near.returncode, json.loads(near.stdout)["verdict"]) == (3, "undecided")


@pytest.mark.parametrize("flags", [[], ["--max-bits", 64]])
def test_an_unsatisfiable_program_never_passes(flags):
    program = "(declare-const x (_ BitVec 8)) (assert (= (bvmul x x) #x02))"
    assert "unsatisfiable" in refusal("leak", "-", "--output", "x", *flags, stdin=program)


def test_leak_needs_an_output():
    assert "--output" in refusal("leak", PROGRAMS / "sum.smt2")
    assert "--output" in refusal("leak", SAMPLES / "queens.cnf")
