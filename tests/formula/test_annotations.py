import random
from dataclasses import replace
from fractions import Fraction

import pytest

import xorc
from xorc.formula import Symbol

from reference import brute_weight
from shell import ENGINES, ROOT, as_json, output, parse, refusal, text_of

EMBEDDED = text_of(xorc.embed(xorc.project([[1, 2, 5], [-2, 3, 4]], "1-4"), "hamming"))


def test_a_file_of_format_1_opens_whole():
    formula = xorc.read(ROOT / "tests/formats/1.cnf", strict=True)
    assert formula.distance == (3, "hamming", False)
    assert formula.passes == ("blast", "project output=out", "embed code=hamming form=generator")
    assert [symbol.name for symbol in formula.symbols] == ["x#1", "out#2"]
    assert xorc.count(formula).estimate == 4


def test_a_file_of_format_2_opens_whole():
    formula = xorc.read(ROOT / "tests/formats/2.cnf", strict=True)
    assert (formula.distance, formula.passes) == ((2, "parity", False), ("embed code=parity form=generator",))
    assert formula.names == ((1, "Base", False), (2, "Extra feature", False), (3, "helper", True))
    assert brute_weight(formula) == Fraction(19, 6) * 2**70


@pytest.mark.parametrize("line, version", [("c 1 Name", 1), ("w 1 0.5", 1), ("c MUST MULTIPLY BY 2", 2)])
def test_only_a_multiplier_needs_format_2(line, version):
    assert f"\nc xorc format {version}\n" in text_of(parse(f"p cnf 1 0\n{line}\n"))


def test_the_digest_ignores_comments_order_and_spacing():
    header, *lines = EMBEDDED.replace("1 2 5 0", "5 1  2 0").splitlines()
    random.Random(1).shuffle(lines)
    assert parse("\n".join([header, "c a remark", *lines]), strict=True).least_distance == 3


@pytest.mark.parametrize(
    "old, new",
    [
        ("1 2 5 0", "1 2 -5 0"),
        ("1 2 5 0\n-2 3 4 0", "1 2 4 0\n-2 3 5 0"),
        ("distance 3", "distance 4"),
        ("show 1 ", "show "),
        ("c p show", "c was"),
        ("\nx-", "\nx"),
    ],
)
def test_an_edit_voids_the_distance(old, new):
    assert old in EMBEDDED
    formula = parse(EMBEDDED.replace(old, new, 1))
    assert formula.distance is None
    assert "digest does not match" in formula.warnings[0]


def test_a_claim_stays_assumed_through_passes_and_files():
    claimed = parse("p cnf 6 1\nc xorc distance 4\nx1 2 3 4 5 6 0\n")
    for formula in (claimed, xorc.lower(claimed), xorc.embed(claimed, "parity")):
        assert parse(text_of(formula), strict=True).distance == (4, "user", True)
    assert parse(text_of(claimed).replace(" assumed=yes", "")).distance is None


def test_passes_that_change_the_counted_variables_drop_the_distance():
    formula = parse(EMBEDDED)
    assert xorc.project(formula, "1-4").distance is None
    assert xorc.project(formula, "1-8").distance is None
    assert xorc.simplify(formula).distance is None
    assert xorc.project(formula, formula.counted).least_distance == 3


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("text", ["p cnf 3 1\n1 2 3 0\n", "p cnf 40 0\n"])
def test_a_claim_that_models_contradict_stops_the_count(engine, text):
    assert "distance 3 is false" in refusal("count", "-", "--distance", 3, "--engine", engine, stdin=text)


def test_a_true_claim_is_used_and_reported_as_assumed():
    text = text_of(replace(xorc.gen_bch(31, 3), distance=None))
    result = as_json("count", "-", "--distance", 7, "--hash-over", "declared", stdin=text)
    assert (result["distance"], result["distance_assumed"]) == (7, True)
    assert "distance 7 is assumed, and the result does not rest on it" in output(
        "count", "-", "--distance=7", stdin=text
    )


@pytest.mark.parametrize("name", ["a\n1 0", "a\r1 0", "x\nc ind 1 0", "ind", "a\u2028b\udcff"])
def test_names_and_paths_stay_comments(name):
    formula = replace(xorc.read([[-1, 2]]), passes=(f"embed code={name}",), symbols=(Symbol(name + "#1", (1,)),))
    text = text_of(formula)
    assert text.isascii()
    assert len(text.splitlines()) == 6
    assert xorc.count(parse(text, strict=True)).estimate == 3
