"""Random programs agree with their compiled runs on every input. XORC_C_PROGRAMS=1000 makes it a long run."""

import os
import platform
import re

import numpy as np
import pytest
from programs.c.generator import Generator, traced_program
from programs.c.native import CC, CLANG, evaluate, run_natively

import xorc

PROGRAMS = int(os.environ.get("XORC_C_PROGRAMS", 6))
TRAPS = ["-fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,array-bounds", "-fsanitize-trap=all"]
HOOKS = ["-fsanitize-coverage=func,trace-loads,trace-stores", "-DB(test)=note_branch(!!(test))", "-std=gnu89"]

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="xorc models C as on x86-64 Linux"
)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return tmp_path_factory.mktemp("native") / "f.c"


def assert_same_results(formula, runs):
    assert not formula.warnings
    assert np.array_equal(evaluate(formula, "return").view("u8").ravel(), runs["result"])


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_results(seed, source):
    wrap = seed % 5 == 4
    source.write_text(Generator(seed, wrap=wrap).program())
    assert_same_results(xorc.blast(source, wrap=wrap), run_natively(source, CC, ["-fwrapv"] * wrap))


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_undefined_behaviour_is_found_exactly_if_a_run_traps(seed, source):
    source.write_text(Generator(-seed, risky=True).program())
    runs = run_natively(source, CLANG, TRAPS)
    if not runs["trapped"].any():
        assert_same_results(xorc.blast(source), runs)
        return
    with pytest.raises(xorc.InputError, match=r"f\.c:[0-9]+: undefined behaviour") as error:
        xorc.blast(source)
    assert runs["trapped"][int(re.search(r"input s=([0-9]+)", str(error.value))[1])]


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_runs_are_told_apart_exactly_if_their_sequences_differ(seed, source):
    source.write_text(traced_program(seed))
    runs = run_natively(source, CLANG, HOOKS)
    for channels in (["branches"], ["addresses"], ["branches", "addresses"]):
        bits = evaluate(xorc.blast(source, observe=channels), "observed-trace")
        ours, theirs = list(map(bytes, bits)), runs[channels].tolist()
        assert len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs)))
    findings = xorc.leakage.prepare(source, [], [], xorc.leakage.COptions(observe=("addresses",)), print).findings
    assert bool(findings) == (len(set(runs["addresses"])) > 1)
    for finding in findings:
        assert len({runs["addresses"][inputs["s"]] for inputs in finding.inputs}) == 2
