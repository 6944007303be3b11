"""`xorc sample` as a user meets it: its lines, its names, its refusals, and how it stops."""

import json
import os
import pty
import signal
import subprocess

import pytest

import xorc
from xorc.cli import app, quick

from laws import fits, true_law
from shell import PATIENCE, SAMPLES, XORC, is_gone, output, read_until, refusal, run, start, wait_for

PHONE = SAMPLES / "phone.cnf"
ENDLESS = ("sample", PHONE, "-n", 10**12, "--jobs", 1)


def rows_in(text):
    """Each line must be whole."""
    assert text.endswith("\n")
    lines = [list(map(int, line.split())) for line in text.splitlines() if not line.startswith("c o ")]
    assert all([abs(each) for each in line] == [*range(1, 9), 0] for line in lines)
    return [tuple(int(each > 0) for each in line[:-1]) for line in lines]


def test_the_lines_state_the_law_and_follow_it():
    text = output("sample", PHONE, "-n", 5000)
    assert text.splitlines()[:2] == ["c o law: exactly uniform", "c o draws: independent"]
    assert len(rows_in(text)) == 5000
    assert fits(rows_in(text), true_law(xorc.read(PHONE)))


def test_the_file_json_and_the_library_agree(tmp_path):
    flags = ["-n", 20, "--seed", 7, "--assume", "Media,-2"]
    assert output("sample", PHONE, *flags, "--json", "-o", tmp_path / "out") == ""
    objects = list(map(json.loads, (tmp_path / "out").read_text().splitlines()))
    assert objects == [each.as_dict() for each in xorc.sample(PHONE, 20, seed=7, assume="Media,-2")]
    assert objects != [each.as_dict() for each in xorc.sample(PHONE, 20, seed=8, assume="Media,-2")]
    assert all(each["values"]["Media"] is True and each["values"]["GPS"] is False for each in objects)
    assert all(each["values"]["Camera"] == (7 in each["literals"]) for each in objects)


def test_bit_vectors_come_by_name():
    script = """(declare-const |a b| (_ BitVec 4)) (declare-const y (_ BitVec 4)) (declare-const odd Bool)
    (assert (= (bvmul |a b| y) #x6)) (assert (= odd (= ((_ extract 0 0) y) #b1)))"""
    lines = output("sample", "-", "-n", 600, "--json", stdin=script).splitlines()
    models = [(a, y, y % 2) for a in range(16) for y in range(16) if a * y % 16 == 6]
    values = [json.loads(line)["values"] for line in lines]
    assert fits([(each["a b"], each["y"], each["odd"]) for each in values], dict.fromkeys(models, 1 / len(models)))


@pytest.mark.parametrize(
    "text, flags, cause",
    [
        ("p cnf 1 2\n1 0\n-1 0\n", [], "has no model"),
        ("p cnf 1 1\n1 0\nc p weight 1 0 0\nc p weight -1 1 0\n", [], "no model with a weight above 0"),
        ("p cnf 2 0\nc p weight 2 -1 0\nc p weight -2 1 0\n", [], "variable 2 has a negative weight"),
        ("p cnf 1 0\n", ["--bias", 1], "bias must be"),
        ("p cnf 1 0\n", ["-n", -1], "n must be"),
        ("p cnf 1 0\n", ["-o", "/"], "cannot write"),
    ],
)
def test_refusals(text, flags, cause):
    assert cause in refusal("sample", "-", *flags, stdin=text)


def test_a_refusal_leaves_the_output_file_alone(tmp_path):
    (tmp_path / "out").write_text("old")
    refusal("sample", PHONE, "--assume", "-Phone", "-o", tmp_path / "out")
    assert (tmp_path / "out").read_text() == "old"


def test_the_quick_path_reads_a_line_as_typer_does():
    line = ["sample", "-n", "3", "a.cnf", "--bias=0", "--independent", "-o", "out", "--assume", "-1"]
    assert quick.parse(line).values == app.parse(line).values
    assert quick.parse([*line, "b.cnf"]) is None


def test_a_reader_that_leaves_ends_the_run():
    process = start(*ENDLESS)
    assert process.stdout.readline().startswith("c o law")
    children = wait_for(process.children)
    process.stdout.close()
    assert (process.wait(PATIENCE), process.stderr.read()) == (141, "")
    assert all(is_gone(child.pid) for child in children)


def test_the_time_limit_keeps_whole_lines(tmp_path):
    done = run(*ENDLESS, "--timeout", 0.5, "-o", tmp_path / "out")
    assert (done.returncode, done.stderr) == (3, "xorc: stopped: time limit\n")
    if (tmp_path / "out").exists():
        assert set(rows_in((tmp_path / "out").read_text())) <= true_law(xorc.read(PHONE)).keys()


def test_ctrl_c_on_a_full_pipe_keeps_whole_lines_and_shows_progress():
    ours, theirs = pty.openpty()
    with subprocess.Popen([*XORC, *map(str, ENDLESS)], stdout=subprocess.PIPE, stderr=theirs, text=True) as process:
        try:
            read_until(ours, rb"sampling: [0-9.]+ s, drawing, [0-9]+ of 1000000000000 samples")
            first = os.read(process.stdout.fileno(), 1000).decode()
            process.send_signal(signal.SIGINT)
            assert set(rows_in(first + process.stdout.read())) <= true_law(xorc.read(PHONE)).keys()
            assert process.wait(PATIENCE) == 130
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


def test_set_gives_a_word_its_value():
    lines = run("sample", SAMPLES / "burst.smt2", "--set", "size=2", "-n", 20, "--json").stdout.splitlines()
    assert [json.loads(line)["values"]["size"] for line in lines] == [2] * 20
