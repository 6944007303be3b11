"""A name goes wherever a variable does."""

import json
from fractions import Fraction

import pytest

import xorc

from shell import SAMPLES, here, parse

PHONE = SAMPLES / "phone.cnf"
ODD = "c -1 dry\nc 2 64\nc 3 reach(a,b)\nc 4$ helper\nc 5 1\np cnf 6 1\n1 2 3 4 0\n"


@pytest.mark.parametrize("projection", ["GPS,Camera,8", "2, Camera, 8-8", ["GPS", "Camera", 8]])
def test_in_a_projection(projection):
    assert xorc.project(PHONE, projection).projection == (2, 7, 8)
    assert xorc.count(PHONE, projection=projection).estimate == 8


def test_names_that_look_like_something_else():
    formula = parse(ODD)
    assert xorc.project(formula, 'reach(a, b),"64",dry').projection == (1, 2, 3)
    assert xorc.project(formula, ["1"]).projection == (5,)
    by_number = xorc.project(formula, "1")
    assert (by_number.projection, "taken as a number" in by_number.warnings[0]) == ((1,), True)


def test_named_keeps_what_is_not_auxiliary(tmp_path):
    (tmp_path / "odd.cnf").write_text(ODD)
    assert "c p show 1 2 3 5 0" in here("project", tmp_path / "odd.cnf", "--named").stdout
    assert xorc.project(parse(ODD), [6], named=True).projection == (1, 2, 3, 5, 6)
    with pytest.raises(xorc.InputError, match="names none"):
        xorc.project([[1]], named=True)


def test_in_weights():
    weights = xorc.count(parse(ODD), weights={"dry": "0.1", "-64": 2, "64": 3}).estimate
    assert weights == xorc.count(parse(ODD), weights={-1: "0.1", -2: 2, 2: 3}).estimate == 4 * (20 - Fraction(2, 10))


@pytest.mark.parametrize(
    "keywords, cause",
    [
        ({"weights": {"Radio": 0.5}}, "no variable is named 'Radio'"),
        ({"weights": {"GPS": 0.5, 2: 0.4}}, "another weight"),
        ({"projection": "GPS,Radio"}, "no variable is named 'Radio'"),
        ({"projection": "GPS,9"}, "there is no variable 9"),
    ],
)
def test_refusals(keywords, cause):
    with pytest.raises(xorc.InputError, match=cause):
        xorc.count(PHONE, **keywords)


def test_set_gives_a_word_its_value(tmp_path):
    path = tmp_path / "sum.smt2"
    path.write_text(
        "(declare-const a (_ BitVec 3)) (declare-const b (_ BitVec 3))"
        "(define-fun total () (_ BitVec 3) (bvadd a b)) (assert (bvult a b))"
    )
    assert "s mc 5\n" in here("count", path, "--set", "a=2").stdout
    assert "s mc 4\n" in here("count", path, "--set", "total=#x3").stdout
    assert "s mc 0\n" in here("count", path, "--set", "a=2", "--set", "a=3").stdout
    rows = json.loads(here("marginals", path, "--set", "a=5", "--only", "b", "--json").stdout)["marginals"]
    assert [(row["name"], row["probability"]) for row in rows] == [("b[0]", 0.5), ("b[1]", 1), ("b[2]", 1)]
    assert "it has 3 bits" in here("count", path, "--set", "a=8").stderr
