import io
import json
import math
import re
import shlex
import subprocess
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import InputError

from shell import SAMPLES, XORC, as_json, output, parse, refusal, run, text_of

PROGRAMS = SAMPLES / "leakage"
OUTPUTS = {
    "sanity-check": 16,
    "implicit-flow": 7,
    "popcount": 33,
    "mix-duplicate": 2**16,
    "masked-copy": 2**16,
    "binary-search": 2**16,
    "purse": 4,
    "sum": 2**32,
    "password": 2,
    "crc": 256,
    "timing": 5,
}

MAP = """p cnf 12 1
9 10 0
c f::1::x!0@1#10 1 -1 2 TRUE
c f::1::x!0@1#9 1 2 3 4
c f::1::a!0@1#1 11 12 5 6
c f::1::a!0@1#1[[0]] 11 12
c f::1::a!0@1#2[[0]] 1 FALSE
c f::1::a!0@1#1[[10]] 2 3
c f::1::zero!0@1#1 FALSE TRUE
c f::1::holes!0@1#1 5 ? ?
c f::1::twice!0@1#1 5
c g::1::twice!0@1#1 6
c f::p!0@1#2 9 10
c f::p!0@1#1 7 8
c main::argument!0#1 7 8
c f::1::both!0@1#2 7 8 9 10
c 4 f::1::old!0@1#1
"""


def blast(text, outputs="out"):
    return xorc.blast(io.BytesIO(text.encode()), outputs)


@pytest.mark.parametrize("name", OUTPUTS)
def test_sample(name):
    result, count = as_json("leak", PROGRAMS / f"{name}.smt2", "--output", "out"), OUTPUTS[name]
    assert f"; Outputs: {count}\n" in (PROGRAMS / f"{name}.smt2").read_text()
    assert int(result["lower"]) <= count <= int(result["upper"])
    assert result["bits_lower"] <= math.log2(count) <= result["bits_upper"]
    assert result["exact"] or count > 1000
    assert result["delta"] == 0.01


def test_the_makefile_chains_the_passes(tmp_path):
    subprocess.run(["make", "-s", "-C", PROGRAMS, f"BUILD={tmp_path}", f"XORC={shlex.join(XORC)}"], check=True)
    for name, count in OUTPUTS.items():
        result = json.loads((tmp_path / f"{name}.json").read_text())
        assert int(result["lower"]) <= count <= int(result["upper"])


def test_a_thousand_outputs_are_exact():
    program = (
        "(declare-const x (_ BitVec 16)) (assert (bvult x #x03e8)) (define-fun out () (_ BitVec 16) (bvmul x #x9e37))"
    )
    result = as_json("leak", "-", "--output", "out", "--engine", "cells", stdin=program)
    assert (result["estimate"], result["exact"]) == ("1000", True)


@pytest.mark.parametrize(
    "names, count",
    [("x", 4), ("x#9", 16), ("f::1::x", 4), ("a", 8), ("a[[10]]", 4), ("zero", 1), ("g::1::twice", 2), ("x old", 8)],
)
def test_outputs_by_name(names, count):
    assert xorc.leak(parse(MAP), names.split()).outputs.estimate == count


def test_constants_leak_nothing():
    assert "at most 0 bits" in output("leak", "-", "--output", "zero", stdin=MAP)


def test_unknown_bits_get_a_warning():
    done = run("leak", "-", "--output", "holes", stdin=MAP)
    assert "2 bits marked '?'" in done.stderr
    assert "at most 1 bit:" in done.stdout


@pytest.mark.parametrize(
    "name, message",
    [("twice", "ambiguous; candidates: f::1::twice!0@1, g::1::twice!0@1"), ("zer", "candidates: f::1::zero")],
)
def test_a_doubtful_name_gets_the_candidates(name, message):
    assert message in refusal("project", "-", "--output", name, stdin=MAP)


def test_symbols_survive_the_passes_that_keep_their_variables():
    formula = parse(MAP)
    for changed in (xorc.lower(formula), xorc.embed(formula, "golay"), xorc.project(formula, "1")):
        assert parse(text_of(changed)).symbols == formula.symbols
    assert as_json("info", "-", stdin=MAP)["symbols"]["f::1::x!0@1#10"] == 4
    simplified = xorc.simplify(xorc.blast(PROGRAMS / "sanity-check.smt2", "out"))
    assert xorc.leak(parse(text_of(simplified)), "out").outputs.estimate == 16


def test_a_name_never_comes_to_mean_an_earlier_assignment():
    simplified = xorc.simplify(parse("p cnf 3 2\n1 3 0\n2 -3 0\nc ind 1 2 0\nc f::x#1 1\nc f::x#2 3\nc f::y#1 2\n"))
    assert [symbol.name for symbol in simplified.symbols] == ["f::y#1"]


@pytest.mark.parametrize("name", ["p", "argument", "p#1"])
def test_set_binds_the_value_on_entry(name):
    assert xorc.leak(parse(MAP), "both").outputs.estimate == 12
    assert xorc.leak(parse(MAP), "both", public={name: -2}).outputs.estimate == 3


@pytest.mark.parametrize(
    "binding, message",
    [
        ("p#2=0", "not a value on entry"),
        ("both=0", "not a value on entry"),
        ("twice=0", "ambiguous"),
        ("a=0", "ambiguous"),
        ("p=4", "does not fit"),
        ("zero=0", "fixes its bit 1"),
        ("p", "expected NAME=VALUE"),
    ],
)
def test_set_refuses_what_could_hide_a_leak(binding, message):
    assert message in refusal("leak", "-", "--output", "both", "--set", binding, stdin=MAP)


def test_setting_a_value_that_nothing_reads_gets_a_warning():
    program = parse("p cnf 2 0\nc f::1::x!0@1#1 1\nc f::1::x!0@1#2 2\nc symex::nondet0 2\n")
    leak = xorc.leak(program, "x", public={"x": 0})
    assert leak.bits == 1
    assert "symex::nondet0" in leak.outputs.warnings[0]


def test_set_on_smtlib():
    program = (
        "(declare-const s (_ BitVec 8)) (declare-const m (_ BitVec 8)) (define-fun out () (_ BitVec 8) (bvand s m))"
    )
    assert as_json("leak", "-", "--output", "out", "--set", "m=#x13", stdin=program)["bits"] == 3
    assert "not a value on entry" in refusal("leak", "-", "--output", "out", "--set", "out=0", stdin=program)


@pytest.mark.parametrize(
    "name, limit, code", [("purse", 2, 0), ("purse", 1.99, 4), ("binary-search", 16, 0), ("sum", 8, 4)]
)
def test_max_bits_gates(name, limit, code):
    assert run("leak", PROGRAMS / f"{name}.smt2", "--output", "out", "--max-bits", limit).returncode == code


def test_max_bits_stops_early_or_stays_undecided():
    flags = ["leak", "-", "--hash-over", "declared", "--jobs", 1, "--json", "--max-bits"]
    text = text_of(xorc.project(SAMPLES / "sparse.cnf", "1-32"))
    early, near = (run(*flags, limit, stdin=text) for limit in (5, math.log2(5_629_654)))
    assert (early.returncode, json.loads(early.stdout)["complete"]) == (4, False)
    assert (near.returncode, json.loads(near.stdout)["verdict"]) == (3, "undecided")


@pytest.mark.parametrize("flags", [[], ["--max-bits", 64]])
def test_an_unsatisfiable_program_never_passes(flags):
    program = "(declare-const x (_ BitVec 8)) (assert (= (bvmul x x) #x02))"
    assert "unsatisfiable" in refusal("leak", "-", "--output", "x", *flags, stdin=program)


def test_leak_needs_an_output():
    assert "--output" in refusal("leak", PROGRAMS / "sum.smt2")
    assert "--output" in refusal("leak", SAMPLES / "queens.cnf")


@pytest.mark.parametrize(
    "text, message",
    [
        ("(declare-const out Int)", "the sort Int"),
        ("(declare-const out (Array Bool Bool))", "the sort (Array"),
        ("(declare-const out Bool) (declare-fun f (Bool) Bool) (assert (f out))", "only bit-vectors"),
        ("(declare-const out (_ BitVec 4)) (assert (> (* (bv2nat out) (bv2nat out)) 17))", "only bit-vectors"),
        ("(declare-const out (_ BitVec 4)) (assert (forall ((y (_ BitVec 4))) (bvule y out)))", "only bit-vectors"),
        ('(include "other.smt2")', "'include'"),
        ("(declare-const out Bool)\n\n(set-info :a b)\n(assert other)", ":4: unknown constant other"),
        ("(declare-const out Bool)\n(assert (not out)", ":2: this command is never closed"),
        ("; nothing", "empty"),
    ],
)
def test_what_cannot_be_blasted_is_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        blast(text)


@pytest.mark.parametrize("name", ["a b\nc ind 1 0", "x!1", "k#2", "ind", "f::x", "a[[0]]", "größe"])
def test_any_smtlib_name_works(name):
    formula = blast(f"(declare-const |{name}| (_ BitVec 3)) (declare-const x (_ BitVec 5))", ())
    assert xorc.leak(parse(text_of(formula), strict=True), name).bits == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_smtlib_as_people_save_it(encoding):
    text = "; Müller\r" + (PROGRAMS / "purse.smt2").read_text().replace("\n", "\r") + "(check-sat)(get-model)(exit)"
    assert xorc.leak(io.BytesIO(text.encode(encoding)), "out").bits == 2


def test_a_named_assertion_still_binds():
    script = (
        "(set-option :produce-unsat-cores true)(declare-const out (_ BitVec 4))(assert (! (bvult out #x3) :named a))"
    )
    assert xorc.count(blast(script)).estimate == 3


def signed(value):
    return value - 8 * (value > 3)


OPERATORS = {
    "bvadd": lambda a, b: a + b,
    "bvsub": lambda a, b: a - b,
    "bvmul": lambda a, b: a * b,
    "bvand": lambda a, b: a & b,
    "bvor": lambda a, b: a | b,
    "bvxor": lambda a, b: a ^ b,
    "bvshl": lambda a, b: a << b,
    "bvlshr": lambda a, b: a >> b,
    "bvashr": lambda a, b: signed(a) >> b,
    "bvudiv": lambda a, b: a // b if b else 7,
    "bvurem": lambda a, b: a % b if b else a,
    "bvsdiv": lambda a, b: int(signed(a) / signed(b)) if b else 1 if signed(a) < 0 else 7,
    "bvsrem": lambda a, b: int(math.fmod(signed(a), signed(b))) if b else a,
    "bvsmod": lambda a, b: signed(a) % signed(b) if b else a,
}
RELATIONS = {"=": lambda a, b: a == b, "bvult": lambda a, b: a < b, "bvsle": lambda a, b: signed(a) <= signed(b)}


def applied(name, a, b):
    return f"({name} {a[0]} {b[0]})", lambda env: (OPERATORS | RELATIONS)[name](a[1](env), b[1](env)) & 7


def chosen(condition, a, b):
    return f"(ite {condition[0]} {a[0]} {b[0]})", lambda env: (a if condition[1](env) else b)[1](env)


def bound(value, body):
    return f"(let ((x {value[0]})) {body[0]})", lambda env: body[1]({**env, "x": value[1](env)})


def conditions(terms):
    return st.builds(applied, st.sampled_from(sorted(RELATIONS)), terms, terms)


TERMS = st.recursive(
    st.sampled_from("xyz").map(lambda name: (name, lambda env: env[name]))
    | st.integers(0, 7).map(lambda value: (f"(_ bv{value} 3)", lambda env: value)),
    lambda terms: (
        st.builds(applied, st.sampled_from(sorted(OPERATORS)), terms, terms)
        | st.builds(chosen, conditions(terms), terms, terms)
        | st.builds(bound, terms, terms)
    ),
    max_leaves=6,
)


@settings(max_examples=250)
@given(TERMS, st.lists(conditions(TERMS), max_size=1))
def test_blasted_terms_take_the_values_that_brute_force_finds(term, assertions):
    script = "".join(f"(declare-const {name} (_ BitVec 3))" for name in "xyz")
    script += f"(define-fun out () (_ BitVec 3) {term[0]})" + "".join(f"(assert {text})" for text, _ in assertions)
    inputs = [dict(zip("xyz", values)) for values in product(range(8), repeat=3)]
    runs = [env for env in inputs if all(holds(env) for _, holds in assertions)]
    assert xorc.count(blast(script)).estimate == len({term[1](env) for env in runs})
    assert xorc.count(blast(script, ["x", "out"])).estimate == len({(env["x"], term[1](env)) for env in runs})
