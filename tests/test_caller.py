"""The library leaves its caller's process as it found it."""

import json
import signal
import subprocess
import sys

import xorc

from shell import ENGINES, PATIENCE, ROOT

CALLS = {
    "blast": ['"samples/leakage/purse.smt2", "out"', '"samples/c/early-exit.c", size={"secret": 16}'],
    "count": [
        *(f'SPARSE, engine="{engine}", jobs=2, projection="1-20"' for engine in [*ENGINES, "sample"]),
        '"samples/queens.cnf"',
        '"samples/leakage/purse.smt2"',
        "[[100000]]",
        "[[1, 2]], weights={1: 0.3}, assume=[-2]",
        "SPARSE, executor=ThreadPoolExecutor(2), jobs=2",
    ],
    "distance": ['"samples/parity.cnf"'],
    "embed": ['SPARSE, "auto"', 'SPARSE, "bch:t=2"'],
    "gen_bch": ["31, 3, cnf=True"],
    "leak": [
        '"samples/leakage/password.smt2", "out", public={"guess": 7}',
        '"samples/c/early-exit.c", size={"secret": 16}, public={"guess": b"swordfish"}, observe="branches"',
    ],
    "lower": ['"samples/parity.cnf"'],
    "marginals": ["'samples/phone.cnf'", "'samples/queens.cnf', without='exact'"],
    "project": ['SPARSE, "1-8"'],
    "read": ["SPARSE"],
    "sample": ["SPARSE, 5, jobs=2", '"samples/burst.smt2", 3'],
    "simplify": ["SPARSE"],
    "write": ["SPARSE, io.BytesIO()"],
}

# It has no `__main__` guard. A profiler sees each call of compiled code in this process, on any thread.
WATCHED = """
import decimal, gc, io, json, os, random, resource, signal, sys, threading, warnings
from concurrent.futures import ThreadPoolExecutor
import galois, numpy
import xorc

SPARSE, CALLER = "samples/sparse.cnf", os.getpid()
own_field = galois.GF(32, compile="python-calculate")
faults = set()

def settings():
    return {
        "handlers": [signal.getsignal(number) for number in signal.valid_signals()],
        "mask and timer": (signal.pthread_sigmask(0, []), signal.getitimer(signal.ITIMER_REAL)),
        "limits": (sys.get_int_max_str_digits(), sys.getrecursionlimit(), resource.getrlimit(resource.RLIMIT_AS)),
        "collector": (gc.get_threshold(), gc.isenabled(), gc.get_freeze_count()),
        "random": (random.getstate(), str(numpy.random.get_state())),
        "arithmetic": (repr(decimal.getcontext()), numpy.geterr(), own_field.ufunc_mode, galois.GF2.ufunc_mode),
        "surroundings": (dict(os.environ), os.getcwd(), list(sys.path), list(warnings.filters)),
    }

def watch(frame, event, function):
    if os.getpid() != CALLER:
        sys.setprofile(None)
    elif event == "c_call":
        home = function.__module__ or type(function.__self__).__module__
        if home in ("pysolvers", "pycryptosat") or home.startswith("tididi"):
            faults.add(f"{call} ran {home}")

for call in json.loads(sys.argv[1]):
    before = settings()
    threading.setprofile(watch)
    sys.setprofile(watch)
    eval(call)
    sys.setprofile(None)
    faults.update(f"{call} changed the {name}" for name, value in settings().items() if value != before[name])
    if sys.modules.pop("z3", None):
        faults.add(f"{call} loaded z3")
print(json.dumps(sorted(faults)))
"""


def faults_of(calls):
    done = subprocess.run(
        [sys.executable, "-c", WATCHED, json.dumps(calls)], cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.stderr == ""
    return json.loads(done.stdout)


def test_no_function_prints_changes_a_setting_or_runs_a_solver_here():
    assert sorted(CALLS) == [name for name in xorc.__all__ if name.islower()]
    calls = [f"xorc.{name}({arguments})" for name in CALLS for arguments in CALLS[name]]
    calls = [f"list({call})" if call.startswith("xorc.sample") else call for call in calls]
    unsafe = ["__import__('pysat.solvers').solvers.Solver().solve()", "random.random()"]  # to show that it looks
    assert faults_of([*calls, *unsafe]) == [f"{unsafe[0]} ran pysolvers", f"{unsafe[1]} changed the random"]


def test_ctrl_c_reaches_the_caller_even_after_work_on_threads():
    script = """
from concurrent.futures import ThreadPoolExecutor
import xorc
from benchmarks.families import latin_squares
with ThreadPoolExecutor(4) as pool:
    list(pool.map(lambda job: job("samples/queens.cnf"), [xorc.count, xorc.simplify] * 6))
try:
    xorc.count(latin_squares(8), progress=lambda result: print("at work", flush=True))
except KeyboardInterrupt:
    print("interrupted")
"""
    line = [sys.executable, "-c", script]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE)[0].replace("at work\n", "") == "interrupted\n"
    assert process.returncode == 0
