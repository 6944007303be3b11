import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from pysat.formula import CNF, WCNF

import xorc
from benchmarks import families
from xorc import InputError, errors

from shell import ENGINES, PATIENCE, SAMPLES, needs_exact

SPARSE = SAMPLES / "sparse.cnf"


def test_every_public_name_loads():
    assert [getattr(xorc, name).__name__ for name in xorc.__all__] == xorc.__all__
    assert all(issubclass(getattr(xorc, name), xorc.XorcError) for name in xorc.__all__ if name.endswith("Error"))


def test_sources():
    path = SAMPLES / "queens.cnf"
    with path.open() as text, path.open("rb") as binary:
        for source in (
            path,
            str(path),
            text,
            binary,
            xorc.read(path),
            CNF(from_file=path),
            CNF(from_file=path).clauses,
        ):
            assert xorc.count(source).estimate == 92


def test_a_cnf_object_keeps_its_projection_and_free_variables():
    cnf = CNF(from_string="c ind 1 3 0\np cnf 3 1\n1 2 0\n")
    assert xorc.count(cnf).estimate == 4
    wide = CNF(from_clauses=[[1, 2]])
    wide.nv = 4
    assert xorc.count(wide).estimate == 12


@pytest.mark.parametrize("source", [[[1, 0]], [[1.5]], [1, 2], None, [["1"]], [[1 << 40]], WCNF(), "absent.cnf"])
def test_bad_sources_raise_input_errors(source):
    with pytest.raises(InputError):
        xorc.count(source)


@pytest.mark.parametrize("options", [{"epsilon": "1"}, {"engine": "fast"}, {"jobs": 1.5}, {"projection": [9]}])
def test_bad_options_raise_input_errors(options):
    with pytest.raises(InputError):
        xorc.count([[1, 2]], **options)


def test_progress_narrows_to_the_result():
    seen = []
    result = xorc.count(SPARSE, engine="cells", epsilon=0.1, progress=seen.append)
    assert seen[-1] == result
    assert [each.lower for each in seen] == sorted(each.lower for each in seen)
    assert [each.upper for each in seen] == sorted((each.upper for each in seen), reverse=True)
    assert seen[0].upper > result.upper


def test_a_timeout_returns_bounds():
    result = xorc.count(families.injections(15, 30), timeout=0.5)
    assert (result.estimate, result.complete, result.stopped) == (None, False, "time limit")


def test_a_missing_extra_gives_a_hint(monkeypatch):
    monkeypatch.setattr(errors, "find_spec", lambda name: None)
    with pytest.raises(xorc.MissingExtraError, match=r"pip install '\.\[exact\]'"):
        xorc.count([[1]], engine="exact")


@needs_exact
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_it_works_from_a_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(xorc.count(SPARSE, epsilon=0.001)))
    thread.start()
    thread.join()
    assert results[0].estimate == 892_263_059


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_answer_of_local_jobs(pool):
    local = xorc.count(SPARSE, engine="cells", jobs=2, epsilon=0.4)
    with pool(1 if pool is ThreadPoolExecutor else 2) as executor:
        remote = xorc.count(SPARSE, jobs=2, epsilon=0.4, executor=executor)
    assert (remote.lower, remote.estimate, remote.upper) == (local.lower, local.estimate, local.upper)


def test_an_unguarded_script_sees_no_output_and_no_changed_setting(tmp_path):
    (tmp_path / "script.py").write_text(f"""
import gc, os, random, resource, signal, sys, warnings
import xorc
def settings():
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)]
    limits = sys.get_int_max_str_digits(), sys.getrecursionlimit(), resource.getrlimit(resource.RLIMIT_AS)
    return handlers, limits, signal.pthread_sigmask(0, []), gc.get_threshold(), random.getstate(), dict(os.environ)
before = settings()
for engine in {ENGINES}:
    xorc.count({str(SPARSE)!r}, engine=engine, epsilon=0.1, jobs=2, projection="1-20")
xorc.leak({str(SAMPLES / "leakage/crc.smt2")!r}, "out")
xorc.count([[100000]]).as_dict()
print(settings() == before)
""")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=PATIENCE)
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_ctrl_c_reaches_the_caller():
    script = """
import xorc
from benchmarks.families import injections
try:
    xorc.count(injections(15, 30), progress=lambda result: print("at work", flush=True))
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, cwd=SAMPLES.parent
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE)[0].replace("at work\n", "") == "interrupted\n"
