"""Signals, dead workers and failed writes."""

import json
import os
import resource
import signal
import subprocess
import time

import psutil
import pytest

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms import tididi
from xorc.algorithms.hashing.cells import CellTrial
from xorc.goals.count import entry
from xorc.portfolio.methods.answer import Answering
from xorc.process.memory import usable_bytes
from xorc.runtime.options import Options
from xorc.sat import Meter, Undecided
from xorc.sat.native import XorSolver
from xorc.sat.plain import PlainSolver

from shell import (
    ENGINES,
    HAS_EXACT,
    PATIENCE,
    SAMPLES,
    XORC,
    as_json,
    needs_exact,
    output,
    refusal,
    run,
    start,
    wait_for,
)
from steering import counted_in_full

SPARSE = SAMPLES / "sparse.cnf"


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """Files that no run finishes: one with a known count, and one whose first solver call never ends."""
    folder = tmp_path_factory.mktemp("hard")
    xorc.write(families.latin_squares(8), folder / "many.cnf")
    xorc.write(families.random_cnf(900, 3900, 1), folder / "stuck.cnf")
    return folder


def busy_children(process, count):
    def find():
        children = process.children(recursive=True)
        return children if len(children) >= count and sum(children[0].cpu_times()[:2]) > 0.5 else None

    return wait_for(find)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("number, code", [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
@pytest.mark.parametrize("to_group", [False, True])
def test_a_signal_gives_bounds_and_no_count_and_leaves_no_process(hard, number, code, to_group):
    process = start("count", hard / "many.cnf")
    children = busy_children(process, 1 + HAS_EXACT)
    (os.killpg if to_group else os.kill)(process.pid, number)
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, err) == (code, "")
    assert "c o interval: " in out
    assert all(line.startswith(("c o ", "s ")) for line in out.splitlines())
    assert wait_for(lambda: all(map(is_gone, children)))


@pytest.mark.parametrize("command", ["count", "distance"])
def test_ctrl_c_inside_a_solver_call_is_not_unsatisfiable(hard, command):
    process = start(command, hard / "stuck.cnf")
    busy_children(process, 1)
    os.killpg(process.pid, signal.SIGINT)
    out, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert out.endswith("s UNKNOWN\n") if command == "count" else out == ""


def test_children_do_not_outlive_a_killed_parent(hard):
    process = start("count", hard / "many.cnf")
    children = busy_children(process, 1 + HAS_EXACT)
    process.kill()
    process.communicate(timeout=PATIENCE)
    assert wait_for(lambda: all(map(is_gone, children)))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_timeout_gives_true_bounds(hard, engine):
    done = run("count", hard / "many.cnf", "--timeout", 2, "--engine", engine, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["estimate"], result["complete"], result["exact"]) == (3, None, False, False)
    assert int(result["lower"]) <= families.LATIN_SQUARES[8] <= int(result["upper"])


@pytest.mark.parametrize("command", [["count"], ["leak"], ["lower"], ["info"], ["blast"], ["embed", "--code", "golay"]])
def test_a_timeout_ends_a_read_that_never_would(command):
    with subprocess.Popen([*XORC, *command, "-", "--timeout", "0.3"], stdin=subprocess.PIPE) as process:
        assert process.wait(PATIENCE) == 3


def test_a_spent_budget_is_an_exception():
    formula = families.injections(12, 11)
    for solver in (XorSolver(formula, Meter()), PlainSolver(formula.variables, formula.clauses, Meter())):
        with pytest.raises(Undecided):
            solver.solve(conflicts=10)
    for solver in (XorSolver(formula, Meter(time.monotonic() + 0.2)), XorSolver(Formula(1), Meter(0.0))):
        with pytest.raises(xorc.TimeLimitError):
            solver.solve()


def sabotage(monkeypatch, tmp_path, times, die):
    """Make the process that runs a cell die, and log the seed of each cell that it dies on or finishes."""
    log, real_run = tmp_path / "log", CellTrial.run
    log.write_text("")

    def run_trial(trial, *arguments):
        if trial.cap > 1:
            lines = log.read_text().split()
            victim = lines[0] if lines else str(trial.seed)
            with log.open("a") as stream:
                stream.write(f"{trial.seed}\n")
            if str(trial.seed) == log.read_text().split()[0] == victim and lines.count(victim) < times:
                die()
        return real_run(trial, *arguments)

    monkeypatch.setattr("xorc.runtime.pool.POOL_AFTER_SECONDS", 0)
    monkeypatch.setattr(CellTrial, "run", run_trial)
    return log


def kill_self():
    os.kill(os.getpid(), signal.SIGKILL)


def run_out_of_memory():
    raise MemoryError


@pytest.mark.parametrize("die", [kill_self, run_out_of_memory])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_lost_trial_is_rerun_with_the_same_hash(monkeypatch, tmp_path, die, jobs):
    options = Options(engine="cells", jobs=jobs)
    undisturbed = entry.count(xorc.read(SPARSE), options)
    log = sabotage(monkeypatch, tmp_path, 1, die)
    result = entry.count(xorc.read(SPARSE), options)
    seeds = log.read_text().split()
    assert seeds.count(seeds[0]) == 2
    assert (result.lower, result.estimate, result.upper) == (undisturbed.lower, undisturbed.estimate, undisturbed.upper)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_trial_that_fails_twice_ends_the_run_with_its_bounds(monkeypatch, tmp_path, jobs):
    sabotage(monkeypatch, tmp_path, 2, kill_self)
    result = entry.count(xorc.read(SPARSE), Options(engine="cells", jobs=jobs))
    assert result.estimate is None
    assert "killed or ran out of memory" in result.stopped
    assert 1 < result.lower <= 892_263_059 <= result.upper


@needs_exact
def test_a_dead_exact_counter_leaves_hashing_to_go_on(monkeypatch, tmp_path):
    monkeypatch.setattr(tididi, "AFTER_SECONDS", 0)
    monkeypatch.setattr(tididi, "count_exactly", lambda _: ((tmp_path / "started").touch(), kill_self()))
    step = Answering.step
    monkeypatch.setattr(Answering, "step", lambda self: wait_for((tmp_path / "started").exists) and step(self))
    result = entry.count(xorc.read(SPARSE), Options(epsilon=0.1))
    assert (tmp_path / "started").exists()
    assert (result.complete, result.exact) == (True, False)


@needs_exact
def test_a_dead_exact_counter_is_reported_once_our_own_methods_have_given_up(monkeypatch):
    monkeypatch.setattr(tididi, "count_exactly", lambda _: kill_self())
    assert "killed" in counted_in_full(SPARSE, engine="exact").stopped


def test_a_process_that_passes_the_limit_on_memory_stops_the_run_with_its_bounds(monkeypatch):
    step = Answering.step
    monkeypatch.setattr(Answering, "step", lambda self: bytearray(600 << 20) and step(self))
    stopped, done = (xorc.count(SPARSE, engine="cells", jobs=1, memory=memory) for memory in (300, 900))
    assert ("ran out of memory" in stopped.stopped, done.complete) == (True, True)
    assert 1 < stopped.lower <= 892_263_059 <= stopped.upper


@pytest.mark.parametrize(
    "groups, files",
    [
        ("0::/", {"memory.max": "1000"}),
        ("0::/pods/one", {"pods/one/memory.max": "max", "pods/memory.max": "1000"}),
        ("4:cpu:/x\n3:memory:/docker/1f", {"memory/memory.limit_in_bytes": "1000"}),
    ],
)
def test_the_limit_of_a_container_is_found(tmp_path, groups, files):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{name}": files[name] for name in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_bytes(tmp_path) == 1000 < usable_bytes(tmp_path / "elsewhere")


def test_bad_input_leaves_the_output_untouched(tmp_path):
    (tmp_path / "out.cnf").write_text("precious")
    assert refusal("lower", "-", "-o", tmp_path / "out.cnf", stdin="p cnf 1 1\n2 0\n").startswith("<stdin>:2: ")
    assert (tmp_path / "out.cnf").read_text() == "precious"


def test_a_full_disk_loses_nothing(tmp_path):
    (tmp_path / "out.cnf").write_text("precious")
    limit = (resource.RLIMIT_FSIZE, (100, 100))
    done = run("lower", SPARSE, "-o", tmp_path / "out.cnf", preexec_fn=lambda: resource.setrlimit(*limit))
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.cnf", "precious")]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["count", "lower", "info"])
def test_a_full_standard_output_is_an_error(command):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*XORC, command, SPARSE], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "xorc: cannot write to standard output: No space left on device\n")


def test_an_unwritable_output_is_named(tmp_path):
    assert "absent/out.cnf: cannot write" in refusal("lower", SPARSE, "-o", tmp_path / "absent/out.cnf")
    assert "cannot write" in refusal("lower", SPARSE, "-o", tmp_path)


@pytest.mark.parametrize("command", ["count", "lower"])
def test_a_closed_pipe_is_silent(command):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*XORC, command, SPARSE], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_output_may_be_the_input_and_keeps_its_link_and_mode(tmp_path):
    real, link = tmp_path / "real.cnf", tmp_path / "link.cnf"
    real.write_bytes((SAMPLES / "parity.cnf").read_bytes())
    real.chmod(0o640)
    link.symlink_to(real)
    output("lower", link, "-o", link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    assert (as_json("info", real)["xors"], as_json("count", real)["estimate"]) == (0, "11")
