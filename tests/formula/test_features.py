import pytest
from hypothesis import given
from hypothesis import strategies as st

import xorc
from xorc import InputError
from xorc.formula.value import Name, NegatedName
from xorc.transforms.assume import assume

from reference import brute_models, solver_models
from shell import parse, text_of

MODEL = """c 1$ helper
c 2 Car
c 3 Petrol engine
c 4 Électrique
c 5 Battery
c 6 Radio
c 7 -1 0
c 2024 edition
p cnf 7 7
2 0
3 4 0
-3 -4 0
-4 5 0
-1 3 0
1 -3 0
7 0
"""
FEATURES = ["Car", "Petrol engine", "Électrique", "Battery", "Radio"]
PASSES = [xorc.simplify, xorc.lower, lambda f: xorc.embed(f, "hamming"), lambda f: xorc.distance(f)[0]]


def test_names_are_read_and_written_as_they_stand():
    formula = parse(MODEL, strict=True)
    assert [name.text for name in formula.names] == ["helper", *FEATURES]
    assert "".join(MODEL.splitlines(keepends=True)[:6]) in text_of(formula)


def test_project_takes_names():
    assert xorc.project(parse(MODEL), outputs=["Battery", "Petrol engine"]).projection == (3, 5)


@pytest.mark.parametrize("step", PASSES)
def test_names_mean_the_same_after_a_pass(step):
    after = parse(text_of(step(parse(MODEL))), strict=True)
    assert solver_models(xorc.project(after, outputs=FEATURES)) == brute_models(xorc.project(parse(MODEL), "2-6"))
    assert len(solver_models(assume(after, "Battery, -Petrol engine"))) == 2


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="no variable is named 'RADIO'; the nearest are Radio, "):
        xorc.project(parse(MODEL), outputs="RADIO")


def test_a_name_of_two_variables_is_refused():
    with pytest.raises(InputError, match="both variable 5 and 6"):
        xorc.project(parse(MODEL.replace("Radio", "Battery")), outputs="Battery")


def test_a_symbol_goes_before_a_remark_that_looks_like_a_name():
    formula = parse("p cnf 3 0\nc out#1 1 2\nc 3 out\nc 3 spare\n")
    assert [xorc.project(formula, outputs=name).projection for name in ("out", "spare")] == [(1, 2), (3,)]


PROBLOG = "p cnf 4 1\nc 1  link(a,b)\nc -2 cut(a,[1,2])\nc 3  said('x,)')\nc 4  Red, large\n-1 2 0\n"


@pytest.mark.parametrize("step", [lambda formula: formula, *PASSES])
@pytest.mark.parametrize(
    "assumptions, models",
    [
        ("link(a,b)", 4),
        ("cut(a,[1,2])", 4),
        ("-cut(a, [1, 2])", 8),
        ("link(a,b), cut(a,[1,2])", 0),
        ("-link(a,b),said('x,)'),-Red, large", 2),
    ],
)
def test_a_name_may_hold_commas_and_stand_for_a_negation(step, assumptions, models):
    assert len(solver_models(assume(parse(text_of(step(parse(PROBLOG))), strict=True), assumptions))) == models


def test_a_mistyped_name_is_reported_with_its_commas():
    with pytest.raises(InputError, match=r"named 'link\(a,c\)'; the nearest are link\(a,b\)"):
        assume(parse(PROBLOG), "1,link(a,c),2")


@given(st.lists(st.text() | st.sampled_from(["0", "1 2", "a::b", "x#1", "a  b", "%41", "-1 0", "64"]), max_size=4))
def test_any_name_survives_writing(texts):
    names = tuple((NegatedName if at % 2 else Name)(at, text, at == 3) for at, text in enumerate(texts, 1))
    again = parse(text_of(xorc.Formula(4, names=names)), strict=True)
    assert ([(each, each.literal) for each in again.names], again.symbols) == ([(n, n.literal) for n in names], ())
