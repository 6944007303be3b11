import json
import math
import os
import pty
import signal
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc.algorithms import tididi
from xorc.algorithms.decomposition import with_defined
from xorc.algorithms.residual import Residual
from xorc.errors import TimeLimitError
from xorc.goals.count import entry
from xorc.portfolio.method import DUE
from xorc.portfolio.methods.answer import Answering
from xorc.portfolio.methods.cells import CellTuning
from xorc.portfolio.methods.mini_buckets import MiniBucketTuning
from xorc.portfolio.methods.rejection import RejectionTuning
from xorc.process import isolated
from xorc.runtime.options import Options
from xorc.sat import Meter

from reference import brute_models, brute_weight, solver_models
from shell import (
    ENGINES,
    PATIENCE,
    SAMPLES,
    XORC,
    as_json,
    needs_exact,
    needs_native_xors,
    output,
    parse,
    refusal,
    run,
    text_of,
)
from steering import counted, counted_in_full
from strategies import formulas

SPARSE = SAMPLES / "sparse.cnf"
SPARSE_COUNT = 892_263_059  # from tididi-cnf
PASSES = {
    "simplify": xorc.simplify,
    "lower": xorc.lower,
    "parity": lambda formula: xorc.embed(formula, "parity"),
    "hamming": lambda formula: xorc.embed(formula, "hamming"),
    "distance": lambda formula: xorc.distance(formula)[0],
    "file": lambda formula: parse(text_of(formula), strict=True),
}


def holds(result, count):
    return result.lower <= count <= result.upper and (not result.exact or result.estimate == count)


@settings(max_examples=120)
@given(
    formulas(),
    st.lists(st.sampled_from(sorted(PASSES)), max_size=3),
    st.sampled_from(ENGINES),
    st.sampled_from(["auto", "declared", "minimal"]),
)
def test_any_chain_of_passes_and_any_engine_agree_with_brute_force(formula, chain, engine, hash_over):
    count = len(brute_models(formula))
    for name in chain:
        formula = PASSES[name](formula)
    result = xorc.count(formula, engine=engine, hash_over=hash_over, delta=1e-5, alpha=4, beta=4, jobs=1)
    assert result.complete
    assert holds(result, count)


@pytest.mark.parametrize("engine", ["approx", "cells", "sample", pytest.param("exact", marks=needs_exact)])
@settings(max_examples=50, suppress_health_check=list(HealthCheck))
@given(formula=formulas(10), first_models=st.integers(1, 3))
def test_the_engines_agree_with_brute_force_without_the_shortcuts(engine, formula, first_models):
    result = counted_in_full(formula, engine=engine, delta=1e-5, jobs=1, first_models=first_models)
    assert result.complete
    assert holds(result, len(brute_models(formula)))


@pytest.mark.parametrize("name", ["queens-10", "injections-6-12", "ball-48-18", "bch-127-64"])
@pytest.mark.parametrize("engine", ["cells", "approx"])
def test_closed_forms(name, engine):
    formula, count = families.suite()[name]
    result = xorc.count(formula, engine=engine, delta=0.05)
    assert holds(result, count)
    assert result.upper / 1.8 <= result.estimate <= result.lower * 1.8


@needs_native_xors
def test_the_distance_lowers_the_density_and_both_intervals_hold():
    text = text_of(xorc.embed(xorc.project(SPARSE, "1-14"), "ldpc155"))
    count = len(solver_models(xorc.project(SPARSE, "1-14")))
    coded, plain = (
        as_json("count", "-", "--hash-over", "declared", "--delta", 0.05, *flags, stdin=text)
        for flags in ([], ["--distance", 1])
    )
    assert (coded["distance"], plain["distance"], coded["hash_variables"]) == (20, 1, 14 + 91)
    assert coded["density"] < plain["density"] / 2
    assert all(int(result["lower"]) <= count <= int(result["upper"]) for result in (coded, plain))


@pytest.mark.parametrize("advantage, over", [(1e9, "minimal"), pytest.param(0, "declared", marks=needs_native_xors)])
def test_auto_takes_the_cheaper_variables_and_either_holds(advantage, over, monkeypatch):
    monkeypatch.setattr("xorc.algorithms.hashing.variables.DECLARED_ADVANTAGE", advantage)
    with_a_part_apart = xorc.Formula.of([*xorc.read(SPARSE).clauses, [51, 52]])
    result = xorc.count(xorc.embed(with_a_part_apart, "hamming"), engine="cells", delta=0.05)
    assert result.hashing.over == over
    assert holds(result, 3 * SPARSE_COUNT)


@pytest.mark.parametrize("n, k", [(31, 21), (31, 16), (31, 11), (31, 6), (63, 7)])
def test_bisect_brackets_the_formulas_of_the_papers_table_2(n, k):
    formula = xorc.gen_bch(n, k=k, cnf=True)
    result = xorc.count(formula, engine="bisect", delta=0.1)
    assert holds(result, 1 << k)
    assert result.upper <= 33 * result.lower
    assert result.epsilon == pytest.approx(math.sqrt(result.upper / result.lower) - 1, rel=0.05)
    assert (result.hashing.variables, result.hashing.distance) == (n, formula.least_distance)


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("engine", [pytest.param("cells", marks=needs_native_xors), "sample"])
def test_the_seed_and_jobs_fix_the_answer_wherever_trials_run(jobs, engine, monkeypatch):
    tunings = (
        MiniBucketTuning(ladder=[(6, 0)]),
        RejectionTuning(batch_work=1e-3),
        CellTuning(budget=300),
    )

    def answer(seed, seconds):
        monkeypatch.setattr("xorc.runtime.pool.POOL_AFTER_SECONDS", seconds)
        return replace(counted(SPARSE, *tunings, engine=engine, epsilon=0.5, jobs=jobs, seed=seed), seconds=0)

    assert answer(5, 0) == answer(5, math.inf) != answer(6, 0)


@needs_exact
def test_the_exact_counter_wins_where_hashing_is_slow(monkeypatch):
    monkeypatch.setattr("xorc.portfolio.methods.answer.Answering.quote", lambda _: None)
    result = counted_in_full(SPARSE, epsilon=0.001)
    assert (result.estimate, result.engine, result.exact) == (SPARSE_COUNT, "exact", True)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_hard_formula_with_nothing_counted_has_one_model(engine, monkeypatch):
    monkeypatch.setattr("xorc.portfolio.methods.enumeration.HARD_CONFLICTS", 1)
    result = xorc.count(xorc.project(families.queens(9), []), engine=engine, hash_over="declared")
    assert (result.estimate, result.exact) == (1, True)


def test_a_tiny_epsilon_lists_the_models_when_that_is_less_work():
    result = xorc.count(families.queens(11), engine="cells", epsilon=1e-6)
    assert (result.estimate, result.exact) == (2680, True)


def test_a_formula_that_every_assignment_satisfies_is_estimated_at_its_ceiling():
    pytest.importorskip("z3")
    program = xorc.blast(SAMPLES / "leakage/binary-search.smt2", "out")
    assert xorc.count(program, engine="cells").estimate == 1 << 16


def test_without_the_extra_auto_is_approx(monkeypatch):
    monkeypatch.setattr(tididi, "is_installed", lambda: False)
    monkeypatch.setattr(tididi, "AFTER_SECONDS", 0)
    auto, approx = (
        entry.count(xorc.read(SPARSE), Options(epsilon=0.1, engine=engine)) for engine in ("auto", "approx")
    )
    assert replace(auto, seconds=0) == replace(approx, seconds=0)


def test_approx_samples_where_the_gap_is_narrow_and_hashes_where_it_is_wide():
    narrow, wide = (
        xorc.count(formula, engine="approx") for formula in (families.hamming_ball(48, 22), families.latin_squares(5))
    )
    assert (narrow.engine, wide.engine) == ("sample", "cells")
    assert holds(narrow, families.ball_size(48, 22))
    assert holds(wide, families.LATIN_SQUARES[5])


def test_an_envelope_with_no_split_pins_the_count_but_is_not_called_exact():
    result = counted_in_full([[v, v + 1] for v in range(1, 200)], engine="sample", epsilon=1e-4)
    fibonacci_202 = 734_544_867_157_818_093_234_908_902_110_449_296_423_351
    assert result.lower <= fibonacci_202 <= result.upper
    assert not result.exact


@needs_exact
@pytest.mark.parametrize("clauses, count", [([[1, 3], [-1, 4]], 4), ([[1, -1]], 4), ([[3], [-3]], 0)])
def test_the_exact_counter_is_right_with_variables_that_no_clause_mentions(clauses, count):
    residual = Residual(xorc.Formula.of(clauses, variables=5, projection=[1, 2]), {})
    assert isolated(lambda _: tididi.count_exactly(tididi.ExactTask(1, (residual,), True))) == count


@needs_exact
@pytest.mark.parametrize("weights", [None, {1: -2, -1: 1}])
def test_our_own_search_goes_on_beside_an_exact_counter_that_stalls(monkeypatch, weights):
    monkeypatch.setattr(tididi, "count_exactly", lambda _: signal.pause())
    formula = xorc.Formula.of(families.random_clauses(36, 100, 1), projection=range(1, 15), weights=weights)
    result = xorc.count(formula, engine="exact", search_steps=10, timeout=PATIENCE)
    assert (result.estimate, result.exact) == (brute_weight(formula, solver_models), True)


@given(formulas(7))
def test_exactly_the_hidden_variables_that_are_defined_are_marked(formula):
    def is_defined(variable):
        return len(brute_models(xorc.project(formula, [*formula.counted, variable]))) == len(brute_models(formula))

    hidden = sorted(formula.mentioned.difference(formula.counted))
    assert with_defined(Residual(formula, {}), Meter()).determined == tuple(filter(is_defined, hidden))


@pytest.mark.parametrize("engine, is_exact", [("auto", True), ("approx", False)])
def test_the_default_lists_all_models_where_that_costs_little_more(monkeypatch, engine, is_exact):
    monkeypatch.setattr(tididi, "is_installed", lambda: False)
    result = xorc.count(families.injections(4, 6), engine=engine, search_steps=1, jobs=1)
    assert (holds(result, 360), result.exact) == (True, is_exact)


@pytest.mark.parametrize(
    "text, line",
    [
        ("p cnf 1 1\nc p weight 1 1/3 0\n1 0", "a weight of exactly 1/3, about 0.333333333333"),
        ("p cnf 1 1\nc p weight 1 0.25 0\n1 0", "a weight of exactly 0.25"),
        (
            "p cnf 1 1\nc p weight 1 0.1234567890123 0\n1 0",
            "a weight of about 0.123456789012, rounded from an exact count",
        ),
        ("p cnf 60 0", "about 1.153e18 models (60.00 bits), rounded from an exact count"),
    ],
)
def test_rounded_digits_are_not_called_exact(text, line):
    assert output("count", "-", stdin=text).splitlines()[0] == f"c o {line}"


def test_numpys_numbers_serve_as_options():
    result = xorc.count(SPARSE, engine="cells", seed=np.int64(3), epsilon=np.float32(0.5), jobs=np.uint8(1))
    assert json.loads(json.dumps(result.as_dict()))["seed"] == 3


def test_a_bisection_that_would_take_for_ever_keeps_its_time_limit():
    result = xorc.count(SPARSE, engine="bisect", alpha=1.0000001, beta=1.0000001, timeout=0.3)
    assert (result.stopped, holds(result, SPARSE_COUNT)) == ("time limit", True)


def test_a_hard_formula_gets_bounds_before_any_cell_is_counted():
    count, seen = families.LATIN_SQUARES[8], []

    def is_enough(result):
        seen.append(result)
        return result.lower**2 > count and result.upper < seen[0].upper

    result = entry.count(families.latin_squares(8), Options(engine="cells", timeout=100), is_enough=is_enough)
    assert result.hashing is None
    assert math.isqrt(count) < result.lower <= count <= result.upper
    assert result.lower <= result.guess <= result.upper


def test_competition_format():
    lines = [line for line in output("count", SAMPLES / "parity.cnf").splitlines() if not line.startswith("c o ")]
    assert lines == [
        "s SATISFIABLE",
        "s mc 11",
        "c s type pmc",
        "c s log10-estimate 1.04139268515822",
        "c s exact arb int 11",
    ]
    approximate = output("count", SPARSE, "--engine", "cells")
    assert approximate.endswith("c s pac guarantees epsilon: 0.8 delta: 0.2\n")
    assert all(
        part in approximate for part in ("c s type mc", "c s approx arb int", " m=", " d=1", "lambda=", "length")
    )
    assert "s UNSATISFIABLE\ns mc 0\nc s type mc\nc s log10-estimate -inf\n" in output(
        "count", "-", stdin="p cnf 1 2\n1 0\n-1 0"
    )


def test_a_count_of_zero_has_no_logarithm():
    result = as_json("count", "-", stdin="p cnf 1 1\nx 0\n")
    assert (result["estimate"], result["log2_estimate"], result["exact"], result["density"]) == ("0", None, True, None)


def test_counts_past_pythons_digit_limit_are_printed_whole():
    digits = as_json("count", "-", stdin="p cnf 100002 1\n1 2 0\n")["estimate"]
    assert len(digits) == 30104
    assert int(digits[-4000:]) == (3 << 100000) % 10**4000
    assert int(digits[:4000]) == (3 << 100000) // 10 ** (30104 - 4000)


def test_one_bad_file_does_not_stop_the_rest(tmp_path):
    files = [SAMPLES / "queens.cnf", tmp_path / "absent.cnf", SAMPLES / "parity.cnf"]
    done = run("count", *files, "--json")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 2
    assert [(record["file"], record.get("estimate")) for record in records] == list(
        zip(map(str, files), ["92", None, "11"])
    )
    assert [line.split()[1] for line in run("count", *files).stdout.splitlines()] == ["count", "92", "-", "11"]


@pytest.mark.parametrize(
    "flag",
    [
        "--epsilon=0",
        "--epsilon=nan",
        "--delta=1",
        "--delta=0",
        "--alpha=1",
        "--beta=0.5",
        "--jobs=0",
        "--timeout=-1",
        "--timeout=inf",
        "--distance=0",
        "--seed=-1",
        "--engine=fast",
        "--eps=1",
    ],
)
def test_flags_out_of_range_are_refused(flag):
    assert flag[2:].partition("=")[0] in refusal("count", SPARSE, flag)


def test_a_terminal_sees_the_interval_narrow():
    ours, theirs = pty.openpty()
    done = subprocess.run(
        [*XORC, "count", SPARSE, "--engine=sample"], stdout=subprocess.PIPE, stderr=theirs, check=True
    )
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert shown.count(b"counting: ") > 1
    assert shown.endswith(b"\r\x1b[K")
    assert b"counting" not in done.stdout
    assert run("count", SPARSE, "--engine=sample").stderr == ""


@pytest.mark.parametrize("epsilon, is_narrow", [(0.8, True), (0.1, False)])
def test_a_run_that_is_stopped_with_a_narrow_interval_has_its_estimate(epsilon, is_narrow, monkeypatch):
    def out_of_time(method):
        yield from ()
        raise TimeLimitError("the time limit passed")

    def once_narrow(method):
        lower, upper = method.estimation.sequence.interval()
        return DUE if method.estimation.has_model and upper < 3 * lower else None

    monkeypatch.setattr(Answering, "quote", once_narrow)
    monkeypatch.setattr(Answering, "step", out_of_time)
    result = xorc.count(SAMPLES / "sparse.cnf", engine="cells", epsilon=epsilon, jobs=1, without="exact")
    assert (result.proved, result.stopped is None) == (is_narrow, is_narrow)
    assert not is_narrow or result.upper / 1.8 <= result.estimate <= result.lower * 1.8
