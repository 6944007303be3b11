"""Time limits of 0, the live line, and Ctrl-C."""

import json
import os
import pty
import re
import signal
import subprocess

import pytest

import xorc
from benchmarks import families

from shell import PATIENCE, SAMPLES, XORC, here, parse, read_until, run


@pytest.fixture
def on_a_terminal():
    ours, theirs = pty.openpty()
    started = []

    def start(*arguments):
        started.append(subprocess.Popen([*XORC, *map(str, arguments)], stdout=subprocess.PIPE, stderr=theirs))
        return started[0], ours

    yield start
    started[0].kill()
    started[0].communicate()
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(
    "command, doing", [("count", b"counting"), ("distance", b"distance"), ("simplify", b"simplify")]
)
def test_the_clock_runs_on_through_a_silent_step(on_a_terminal, tmp_path, command, doing):
    os.mkfifo(tmp_path / "silent")
    process, terminal = on_a_terminal(command, tmp_path / "silent")
    shown = read_until(terminal, rb"(?s)(s, reading.*){4}")
    assert len(set(re.findall(doing + rb": ([0-9.]+) s, reading", shown))) >= 3
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 130


def test_ctrl_c_prints_the_distance_proved_so_far(on_a_terminal, tmp_path):
    xorc.write(xorc.Formula.of(xors=xorc.gen_bch(255, 20).xor_lines), tmp_path / "code.cnf")
    process, terminal = on_a_terminal("distance", tmp_path / "code.cnf")
    read_until(terminal, rb"distance: [0-9.]+ s, ruling out [2-9], between")
    process.send_signal(signal.SIGINT)
    proved = re.search(rb"\x1b\[Kxorc: the distance is at least ([0-9]+)", read_until(terminal, b"interrupted"))
    assert 2 <= int(proved[1]) <= 41
    assert (process.wait(PATIENCE), process.stdout.read()) == (130, b"")


def test_no_time_gives_a_count_its_first_bounds(tmp_path):
    xorc.write(families.injections(6, 9), tmp_path / "f.cnf")
    done = run("count", tmp_path / "f.cnf", "--timeout", 0, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["estimate"], result["stopped"]) == (3, None, "time limit")
    assert int(result["lower"]) <= 60480 <= int(result["upper"]) <= 1 << 54


def test_no_time_keeps_the_distance_that_is_known():
    code = here("embed", SAMPLES / "parity.cnf", "--code", "golay").stdout
    done = run("distance", "-", "--timeout", 0, stdin=code)
    assert (done.returncode, parse(done.stdout).least_distance) == (0, 7)


@pytest.mark.parametrize(
    "line, code",
    [
        ("info parity.cnf", 0),
        ("codes", 0),
        ("codes golay", 3),
        ("lower parity.cnf", 3),
        ("gen-bch --n 7 --t 1", 3),
        ("plan --m 9", 3),
        ("blast leakage/sum.smt2", 3),
        ("leak parity.cnf --max-bits 9", 3),
    ],
)
def test_no_time_allows_reading_and_no_work(line, code):
    assert run(*line.split(), "--timeout", 0, cwd=SAMPLES).returncode == code
