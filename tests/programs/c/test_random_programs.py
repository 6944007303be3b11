"""Random programs agree with their compiled runs on every input. XORC_C_PROGRAMS=1000 makes it a long run."""

import json
import os
import platform
import random
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from programs.c.generator import Generator, releasing_program, traced_program
from programs.c.native import CC, CLANG, RUNS, evaluate, run_again, run_natively

import xorc

from shell import here

PROGRAMS = int(os.environ.get("XORC_C_PROGRAMS", 6))
TRAPS = ["-fsanitize=signed-integer-overflow,shift-exponent,integer-divide-by-zero,array-bounds", "-fsanitize-trap=all"]
HOOKS = ["-fsanitize-coverage=func,trace-loads,trace-stores", "-DB(test)=note_branch(!!(test))", "-std=gnu89"]
OPTIMISED_HOOKS = [
    "-fsanitize-coverage=edge,trace-pc,no-prune,trace-loads,trace-stores",
    *("-fno-vectorize", "-fno-slp-vectorize", "-fno-stack-protector"),
]

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="xorc models C as on x86-64 Linux"
)


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("native")

    def write(*texts):
        for name, text in zip("fg", texts):
            (folder / f"{name}.c").write_text(text)
        return [folder / f"{name}.c" for name in "fg"[: len(texts)]]

    return write


def assert_same_results(sources, runs, **options):
    formula = xorc.blast(sources, function="f", **options)
    assert all("the global" in warning or "sign bit" in warning for warning in formula.warnings)
    assert np.array_equal(evaluate(formula, "return").view("u8").ravel(), runs["result"])


def traces(sources, **options):
    return list(map(bytes, evaluate(xorc.blast(sources, **options), "observed-trace")))


def tells_apart(ours, theirs):
    """Whether all runs that differ in theirs differ in ours."""
    return len(set(ours)) == len(set(zip(ours, theirs.tolist())))


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_results(seed, write):
    """Of two files, with the heap. Every other program is optimised."""
    wrap = seed % 5 == 4
    sources = write(*Generator(seed, wrap=wrap).files())
    assert_same_results(sources, run_natively(sources, CC, ["-fwrapv"] * wrap), wrap=wrap, optimise="020s01"[seed % 6])


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_undefined_behaviour_is_found_exactly_if_a_run_traps(seed, write):
    sources = write(*Generator(-seed, risky=True).files())
    runs = run_natively(sources, CLANG, TRAPS)
    if not runs["trapped"].any():
        assert_same_results(sources, runs)
        return
    with pytest.raises(xorc.InputError, match=r"[fg]\.c:[0-9]+: undefined behaviour") as error:
        xorc.blast(sources, function="f")
    assert runs["trapped"][int(re.search(r"input s=([0-9]+)", str(error.value))[1])]


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_runs_are_told_apart_exactly_if_their_sequences_differ(seed, write):
    sources = write(traced_program(seed))
    runs = run_natively(sources, CLANG, HOOKS)
    for channels in (["branches"], ["addresses"], ["branches", "addresses"]):
        ours, theirs = traces(sources, observe=channels), runs[channels]
        assert tells_apart(ours, theirs) and len(set(ours)) == len(set(theirs.tolist()))
    findings = xorc.leakage.prepare(sources, [], [], xorc.leakage.COptions(observe=("addresses",)), print).findings
    assert bool(findings) == (len(set(runs["addresses"])) > 1)
    for finding in findings:
        assert len({runs["addresses"][inputs["s"]] for inputs in finding.inputs}) == 2


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_no_difference_is_missed_wherever_the_objects_lie(seed, write):
    sources = write(traced_program(100_000 + seed))
    run_natively(sources, CLANG, HOOKS)
    ours = traces(sources, observe="addresses", define="ALIGN=16")
    for moved in (16, 48):
        assert tells_apart(ours, run_again(sources[0], moved)["addresses"])


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_no_difference_is_missed_in_optimised_code(seed, write):
    sources, level = write(traced_program(200_000 + seed)), "2s1"[seed % 3]
    runs = run_natively(sources, CLANG, [f"-O{level}", *OPTIMISED_HOOKS])
    ours = traces(sources, observe=["branches", "addresses"], optimise=level)
    assert tells_apart(ours, runs[["branches", "addresses"]])


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_the_gate_fails_exactly_if_two_runs_with_one_known_value_differ(seed, write):
    secret = random.Random(seed).choice([1, 3]) << seed % 15
    entry = f"void f(unsigned short); void g(unsigned short n, unsigned short s) {{ f(n & ~{secret} | s & {secret}); }}"
    sources = write(traced_program(300_000 + seed), entry)
    runs = run_natively(sources[:1], CLANG, HOOKS)[["branches", "addresses"]]
    leak = xorc.leak(sources, known="n", constant_time=True)
    assert leak.verdict == ("within" if tells_apart((np.arange(RUNS) & ~secret).tolist(), runs) else "exceeded")
    for first, second in (finding.inputs for finding in leak.findings):
        assert runs[first["n"] & ~secret | first["s"] & secret] != runs[first["n"] & ~secret | second["s"] & secret]


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_with_releases_each_function_fails_exactly_if_two_runs_part(seed, write):
    names = [f"f{number}" for number in range(10)]
    (source,) = write(releasing_program(seed, len(names)))
    program, harness = source.with_name("pairs"), Path(__file__).with_name("pairs.c")
    subprocess.run(
        [*CC, "-w", f"-I{source.parent}", f"-DFUNCTIONS={','.join(names)}", harness, "-o", program], check=True
    )
    partings = [set(map(int, row.split())) for row in subprocess.check_output(program, text=True).splitlines()]
    flags = ["--constant-time", "--known=n=0..3" if seed % 2 else "--known=n", "--json"]
    done = here("leak", source, *(f"--function={name}" for name in names), *flags)
    assert done.returncode == 4 * any(partings)
    for record, lines in zip(map(json.loads, done.stdout.splitlines()), partings, strict=True):
        assert record["verdict"] == ("exceeded" if lines else "within")
        assert lines <= {finding["line"] for finding in record["findings"]} or not record["findings_complete"]
