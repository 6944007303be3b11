import io
import math
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from pysat.formula import CNF, WCNF

import xorc
from benchmarks import families
from xorc import InputError, errors

from shell import SAMPLES, needs_exact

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


@pytest.mark.parametrize("options", [{"epsilon": "1"}, {"engine": "fast"}, {"jobs": 1.5}, {"projection": [0]}])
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
    result = xorc.count(families.latin_squares(8), timeout=0.5)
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
@pytest.mark.parametrize("engine", ["approx", "cells"])
def test_an_executor_gives_the_answer_of_local_jobs(pool, engine):
    local = xorc.count(SPARSE, engine=engine, jobs=2, epsilon=0.4)
    with pool(2) as executor:
        remote = xorc.count(SPARSE, engine=engine, jobs=2, epsilon=0.4, executor=executor)
    assert (remote.lower, remote.estimate, remote.upper) == (local.lower, local.estimate, local.upper)


@pytest.mark.parametrize(
    "name, typed, meant",
    [
        ("count", "epsilom", "epsilon"),
        ("count", "time_out", "timeout"),
        ("leak", "maxbits", "max_bits"),
        ("blast", "unwinding", "unwind"),
        ("distance", "atleast", "at_least"),
        ("gen_bch", "CNF", "cnf"),
    ],
)
def test_an_unknown_keyword_names_the_function_and_the_nearest(name, typed, meant):
    with pytest.raises(TypeError, match=rf"^{name}\(\) got an unexpected keyword argument '{typed}'.*mean '{meant}'"):
        getattr(xorc, name)(SPARSE, **{typed: 1})


@pytest.mark.parametrize("arguments", [(), ([[1]], 0.5)])
def test_other_bad_calls_name_the_function_too(arguments):
    with pytest.raises(TypeError, match=r"^count\(\)"):
        xorc.count(*arguments)


def test_functions_can_be_sent_to_a_process_pool():
    functions = [getattr(xorc, name) for name in xorc.__all__ if name.islower()]
    assert pickle.loads(pickle.dumps(functions)) == functions


def test_assumptions_by_literal_and_by_name():
    model = "c 1 Car\nc 2 Sun roof\nc 3 Radio\np cnf 3 2\n-2 1 0\n-3 1 0\n"
    counts = [xorc.count(io.StringIO(model), assume=each).estimate for each in ([], [1], "Car,-3", ["-Car"], [2, -1])]
    assert counts == [5, 4, 2, 1, 0]


def test_smtlib_is_counted_directly():
    script = "(declare-const x (_ BitVec 8)) (assert (bvult x #x2a))"
    assert xorc.count(io.StringIO(script)).estimate == 42


def test_no_time_gives_the_bounds_known_at_once():
    result = xorc.count(families.injections(15, 30), timeout=0)
    assert (result.estimate, result.stopped, result.solver_calls) == (None, "time limit", 0)
    assert result.lower <= math.perm(30, 15) <= result.upper <= 1 << 450
    assert xorc.distance(SAMPLES / "queens.cnf", timeout=0)[1].lower == 1
