"""What a caller gives is taken as it was meant, or refused."""

import io

import numpy as np
import pytest

import xorc
from xorc import InputError

from shell import SAMPLES, here, parse, text_of

PHONE = SAMPLES / "phone.cnf"
NUMBERED = "p cnf 3 1\nc 1 802.11\nc 2 3\nc 3 64\n1 2 0\n"
WRAPS = (
    "(declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 4)) (define-fun total () (_ BitVec 4) (bvadd x y))"
    "(define-fun wraps () Bool (bvult total x)) (define-fun other () Int 7)"
)


def count(source, **keywords):
    return xorc.count(io.StringIO(source) if isinstance(source, str) else source, **keywords).estimate


@pytest.mark.parametrize(
    "assume, products",
    [
        ({"Camera": False}, 10),
        ({"Camera": np.True_}, 4),
        ({7: 0}, 10),
        ({-7: False}, 4),
        ({"Camera": 1, "GPS": False}, 2),
        ({}, 14),
    ],
)
def test_a_mapping_is_assumed_by_its_values(assume, products):
    assert count(PHONE, assume=assume) == products


@pytest.mark.parametrize(
    "text",
    [
        PHONE.read_text(),
        NUMBERED,
        WRAPS,
        "p cnf 2 1\nc -1 dry\nc 2 -x\n1 0\n",
        "p cnf 4 0\nc p show 1 2 0\nc f::x#1 1 -2 TRUE\nc f::x#2 3 4 TRUE\n",
    ],
    ids=["features", "numbers", "words", "negations", "earlier assignment"],
)
def test_the_values_of_a_sample_leave_that_one_model(text):
    for sample in xorc.sample(io.StringIO(text), 2):
        assert count(text, assume=sample.values) == 1
        assert next(xorc.sample(io.StringIO(text), assume=sample.values)).values == sample.values


@pytest.mark.parametrize(
    "keywords",
    [
        {"assume": {"Camera": 2}},
        {"assume": {"Camera": "no"}},
        {"assume": {"Camera": None}},
        {"assume": [True]},
        {"assume": b"1"},
        {"projection": {1: True, 2: False}},
        {"projection": [True, True]},
        {"projection": b"\1"},
        {"projection": [9]},
        {"weights": {True: 0.5}},
        {"weights": [0.5]},
    ],
    ids=str,
)
def test_what_would_be_misread_is_refused(keywords):
    with pytest.raises(InputError):
        count(PHONE, **keywords)


@pytest.mark.parametrize(
    "call",
    [
        lambda: xorc.count([{1: True, 2: False}]),
        lambda: xorc.count({(1, 2): 5}),
        lambda: xorc.count([[True, 2]]),
        lambda: xorc.count([b"1 2"]),
        lambda: xorc.Formula.of(xors=[{1: 1, 2: 0}]),
        lambda: xorc.Formula.of([[1, 2]], projection={1: False}),
        lambda: xorc.project(PHONE, outputs={"GPS": True, "Camera": False}),
        lambda: xorc.project(PHONE, outputs=[7]),
    ],
)
def test_clauses_and_outputs_that_would_be_misread_are_refused(call):
    with pytest.raises(InputError):
        call()


def test_bare_clauses_can_be_projected_on_variables_that_they_never_mention():
    assert count([[1, 2]], projection=iter([1, 2, 5])) == count(xorc.project([[1, 2]], "1,2,4")) == 6


def test_numpy_numbers_are_numbers():
    keywords = {"projection": np.array([1, 127], np.int8), "assume": np.array([-2]), "weights": {np.int32(1): 0.25}}
    assert count(np.array([[1, 2]]), seed=np.int64(3), timeout=np.float32(99), **keywords) == 0.5
    assert count(xorc.Formula.of(variables=np.int64(70))) == 2**70
    assert len(list(xorc.sample([[1]], np.int64(2)))) == 2
    assert xorc.leak(io.StringIO(WRAPS), "wraps", public={"x": np.uint8(0)}).bits == 0


@pytest.mark.parametrize(
    "assume, models", [("wraps", 120), ("-wraps", 136), ({"total": 3, "wraps": True}, 12), ({"x": -1}, 16)]
)
def test_a_definition_can_be_assumed(assume, models):
    assert count(WRAPS, assume=assume) == models


@pytest.mark.parametrize("assume, models", [("802.11", 4), ("-802.11", 2), ('-"3"', 2), ('"64",-1', 1), ({"3": 0}, 2)])
def test_a_name_may_look_like_a_number(assume, models):
    assert count(text_of(parse(NUMBERED)), assume=assume, strict=True) == models


def test_a_whole_number_stays_a_number_with_a_warning(tmp_path):
    (path := tmp_path / "a.cnf").write_text(NUMBERED)
    done = here("count", path, "--assume=-3")
    assert "s mc 3\n" in done.stdout and 'named 3, write "3"' in done.stderr
    assert 'named 64, write "64"' in here("count", path, "--assume=64").stderr
    assert not here("count", path, "--assume=2").stderr


def test_a_kconfig_name_needs_no_type():
    text = 'c 1 CONFIG_PING bool\nc 2 CONFIG_PING6 nonbool "x y"\nc 3 Dish washer\np cnf 3 1\n1 -2 0\n'
    assert [count(text, assume=name) for name in ("CONFIG_PING", "CONFIG_PING bool", "CONFIG_PING6")] == [4, 4, 2]
    with pytest.raises(InputError, match="no variable is named 'Dish'"):
        count(text, assume="Dish")


def test_a_constant_of_smtlib_keeps_its_whole_name():
    names = ["y#3", "x!1", "z@2#1"]
    formula = xorc.blast(io.StringIO("".join(f"(declare-const |{name}| (_ BitVec 2))" for name in names)))
    assert list(next(xorc.sample(formula)).values) == names
