"""What a CI job gets: several functions in one run, the calls behind a finding, SARIF, and how far a run got."""

import json

import pytest
from programs.c.snippets import error_of, leak, outputs_of

from xorc import leakage
from xorc.programs.c.machine import flow
from xorc.runtime.options import Options

from shell import here

LIBRARY = """struct box { int mode; char key[2]; };
static int third(int s) { return s / 3; }
static int middle(int s) { return third(s) + 1; }
int leaky(int s) { return middle(s); }
int safe(struct box *p, const char *text) { return p->mode ? *text : *p->key; }
void plain(char *p, int n) { *p = n % 5; }
int faulty(int s) { return s + 1; }
int slow(unsigned s) { for (unsigned i = 0; i < 999999; i++) for (int j = 0; j < 999; j++) s ^= i; return s; }
"""
FLAGS = "--constant-time", "--known=p->mode", "--size=text=1", "--set=n=3"


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a b.c").write_text(LIBRARY)
    return lambda functions, *flags: here(
        "leak", "a b.c", *(f"--function={name}" for name in functions.split()), *flags
    )


@pytest.mark.parametrize(
    "more, code, verdicts",
    [("", 0, []), ("absent", 2, [None]), ("faulty leaky", 4, [None, "exceeded"])],
)
def test_each_function_gets_the_flags_that_fit_it_and_the_worst_code_counts(check, more, code, verdicts):
    done = check(f"{more} safe plain safe", *FLAGS, "--json")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert [record["function"] for record in records] == [*more.split(), "safe", "plain"]
    assert (done.returncode, [record.get("verdict") for record in records]) == (code, [*verdicts, "within", "within"])


def test_the_table_is_followed_by_the_findings_and_their_calls(check):
    lines = check("leaky safe plain", *FLAGS).stdout.splitlines()
    assert [line.split()[:2] for line in lines[1:4]] == [["leaky", "exceeded"], ["safe", "within"], ["plain", "within"]]
    assert lines[7:10] == [
        "a b.c:2: this division depends on the secret",
        "  in third, called at a b.c:3",
        "  in middle, called at a b.c:4",
    ]


def test_a_flag_that_fits_no_function_is_an_error(check):
    done = check("leaky plain", "--constant-time", "--known", "p->mode")
    assert (done.returncode, done.stdout) == (2, "") and "'p->mode', which none of the functions has" in done.stderr
    assert "'leaky' has none of the outputs" in check("leaky plain", "--output", "p", "--jobs", 1).stderr
    assert "name one at a time" in error_of(LIBRARY, function=["leaky", "plain"])


def test_calls_that_the_optimiser_has_inlined_are_named():
    (finding,) = leak(LIBRARY, function="leaky", constant_time=True, optimise=2).findings
    assert [call[1:] for call in finding.calls] == [(4, "middle"), (3, "third")]
    _, line, kind, _ = finding  # as callers have always unpacked it
    assert (line, kind) == (2, "division")


def test_sarif_has_the_findings_and_the_failures(check, tmp_path):
    check("leaky faulty", "--constant-time", "--sarif", "out.sarif")
    (run,) = json.loads((tmp_path / "out.sarif").read_text())["runs"]
    (result,), (invocation,) = run["results"], run["invocations"]
    steps = [step["location"]["physicalLocation"] for step in result["codeFlows"][0]["threadFlows"][0]["locations"]]
    assert steps == [{"artifactLocation": {"uri": "a%20b.c"}, "region": {"startLine": line}} for line in (4, 3, 2)]
    assert result["locations"] == [{"physicalLocation": steps[-1]}]
    assert result["ruleId"] == "secret-division" in [rule["id"] for rule in run["tool"]["driver"]["rules"]]
    assert not invocation["executionSuccessful"] and "signed overflow" in str(invocation["toolExecutionNotifications"])
    for function, flags, is_successful in (("plain", ["--set=n=1"], True), ("absent", [], False)):
        check(function, *flags, "--constant-time", "--sarif", "out.sarif")
        (run,) = json.loads((tmp_path / "out.sarif").read_text())["runs"]
        assert (run["results"], run["invocations"][0]["executionSuccessful"]) == ([], is_successful)


def test_an_allowed_select_is_a_note_and_hides_no_jump():
    text = """int f(int a, int b) { return a < b ? a : b; }
        void g(int a, int b) {
            if (f(a, b) == 3) __asm__ volatile(""); }"""
    options = {"constant_time": True, "optimise": 2, "strict": True}
    assert [each.is_select for each in leak(text, function="g", **options).findings] == [True, False]
    assert [each.line for each in leak(text, function="g", allow_select=True, **options).findings] == [3]
    found = leak(text, function="f", allow_select=True, **options)
    assert found.verdict == "within" and found.outputs.warnings[0].startswith("<stream>:1: this select depends")


@pytest.mark.parametrize("index, has_note", [("s & 15", True), ("s * s & 2", False)])
def test_a_secret_index_within_one_line_has_a_note(index, has_note):
    text = f"const char t[16] = {{1}}; int f(uint8_t s) {{ return t[{index}]; }}"
    found = leak(text, constant_time=True, strict=True)
    assert found.verdict == "within" and ("--line-bytes 1 would fail it" in str(found.outputs.warnings)) == has_note
    assert (leak(text, constant_time=True, line_bytes=1).verdict == "exceeded") == has_note


def test_a_list_of_findings_says_if_it_was_cut_short():
    for rest, is_complete in (("", True), ('__asm__("nop");', False)):
        found = leak(f"void f(char s) {{ if (s) s = 1; {rest} }}", constant_time=True)
        assert found.as_dict()["findings_complete"] == is_complete == ("cut short" not in str(found))


def test_a_run_says_how_far_it_has_got(tmp_path):
    (tmp_path / "f.c").write_text(LIBRARY)

    class Seen(Exception):
        pass

    def tell(program):
        if program.position and program.position.steps > 100:
            raise Seen(program)

    with pytest.raises(Seen) as seen:
        leakage.prepare(
            tmp_path / "f.c",
            [],
            [],
            leakage.COptions(function="slow", constant_time=True),
            print,
            max_bits=0,
            tell=tell,
        )
    stopped = leakage.measure(seen.value.args[0], Options(), 0)
    assert f"The run got as far as 'slow' at {tmp_path}/f.c:8, after " in str(stopped)
    assert stopped.verdict == "undecided" and stopped.as_dict()["position"]["line"] == 8


@pytest.mark.parametrize("optimise", "02")
def test_a_loop_of_fixed_length_may_outlast_unwind(optimise):
    text = (
        "int f(uint8_t s, int n) { int r = 0; for (int i = 0; i < n; i++) if (s >> i % 8 & 1) r ^= i; return r & 1; }"
    )
    assert outputs_of(text, public={"n": 30}, unwind=3, optimise=optimise) == 2
    assert "outlasts the 3 rounds" in error_of(text, secret="n=0..30", unwind=3, optimise=optimise)


def test_a_counter_that_wraps_around_is_stopped(monkeypatch):
    monkeypatch.setattr(flow, "_MOST_FIXED_ROUNDS", 500)
    assert "outlasts the 500 rounds" in error_of(
        "int f(int s) { for (uint8_t i = 0; i < 300; i++); return s; }", unwind=3
    )
