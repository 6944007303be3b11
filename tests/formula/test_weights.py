import csv
import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import CNF

import xorc
from xorc import Formula, InputError
from xorc.formula.inputs import weighted
from xorc.formula.rationals import WEIGHT_DIGITS, format_rational, parse_rational
from xorc.transforms.assume import assume

from reference import brute_weight
from shell import ROOT, parse, text_of
from strategies import weighted_formulas

FOLDER = ROOT / "tests/cases/weighted"
with (FOLDER / "answers.tsv").open() as table:
    CASES = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}

PLAIN = Formula.of([[1, 2]])

DIALECTS = {
    "c p weight 1 0.3 0\nc p weight -1 0.7 0": [(1, "0.3", "0.7")],
    "c p weight -2 3/10": [(2, "0.7", "0.3")],
    "c p weight +1 +3E-1 0\nc p weight 1 .30 0": [(1, "0.3", "0.7")],
    "c p weight 1 0": [(1, "0", "1")],
    "c p weight 1 1 0": [(1, "1", "0")],
    "c p weight 1 1. 0\nc p weight -1 1 0": [],
    "w 1 0.3\nw 2 -1": [(1, "0.3", "0.7")],
    "w\t2\t-1.0\nw\t1\t1": [(1, "1", "0")],
    "w 1 -1\nw -1 4 0\nc ind 1 0": [(1, "-1", "4")],
    "w 1 -1": [(2, "0.5", "0.5")],
    "w 1 0.3\nc ind 1 0": [(1, "0.3", "0.7")],
    "c weights 0.3 0.7 1 1": [(1, "0.3", "0.7")],
    "c weights 1 1 2 0 0": [(2, "2", "0")],
    "c p weight 1 0.3;.3 0\nc p semirings aspmc.semirings.probabilistic 0\nc p quantify 1 2 0\nc p auxilliary 0": [
        (1, "0.3", "0.7")
    ],
    "c p weight 2 0.3 0\nc p show 1 0\nc p optshow 1 2 0": [(2, "0.3", "0.7")],
    "c p weight 2 0.3 0\nc p show 1 0\nc p optshow 1 0": [],
    "w 2 -1\nc p weight -1 0.3 0": [(1, "0.7", "0.3")],
    "c p weight 1 7 0\nc p weight 2 0.5 0\nc p show 2 0": [(2, "0.5", "0.5")],
    "c t wmc": [],
}

# The header, the lines, what the two variables then weigh, and the warning.
DOUBTS = [
    ("cnf", "w 1 0.3", "0.3 0.7 0.5 0.5", ":2: variable 2 .* 1/2 each way as for Cachet"),
    ("cnf", "w 1 2\nw -1 3", "2 3 1 1", ":2: variable 2 .* 1 each way as in the competitions"),
    ("cnf", "w 1 0.3\nc p weight 1 0.3 0", "0.3 0.7 1 1", ":2: variable 2 .* 1 each way as in the competitions"),
    ("cnf", "w 1 2\nw -1 3\nw -2 0.3", "2 3 0.7 0.3", ":4: literal 2 .* 1 - W as for WAPS"),
    ("wcnf", "w 1 0.3 0\nw 2 -1 0", "0.3 1 -1 1", ":2: literal -1 .* weighs 1 as the 2020 competition's"),
]

FAULTS = {
    "c p weight 1 2 0": ":2: variable 1 has one weight only",
    "w 2 -0.5": ":2: variable 2 has one weight only",
    "w 1 -1\nw -2 0.5": ":2: variable 1 has one weight only",
    "w 1 0.3\nc p weight 1 0.4 0": "literal 1 already has another weight",
    "w 1 -1\nw 1 0.5": ":3: literal 1 already has another weight, at <stream>:2",
    "c p weight 3 0.5 0": ":2: variable 3 has a weight, but the last is 2",
    "c p weight 0 0.5 0": ":2: expected a literal to weigh",
    "c p weight 1": ":2: expected a literal, its weight and 0",
    "c p weight 1 0.5 0.5 0.5 0": ":2: expected a literal, its weight and 0",
    **{
        f"c p weight 1 {text} 0": ":2: .* does not take complex weights"
        for text in ("0.5 + 2i", "1/2+1/3i", "1e-3-2.5E+1i", "1 + -2i", "-i", "2i", "(1+2j)", "0.5 -0.5")
    },
    "c t amc-complex": ":2: .* complex weights",
    "c p weight 1 0.3;0 0": ":2: literal 1 .* several queries of aspmc",
    "c p semirings aspmc.semirings.maxplus 0": ":2: of aspmc's semirings .*maxplus",
    "c p semirings aspmc.semirings.probabilistic aspmc.semirings.two_nat 0": ":2: of aspmc's semirings .*two_nat",
    "c p transform lambda w : w[0] 0": ":2: .*aspmc's transforms",
    "c p optshow x 0\nc t wmc": ":2: expected a variable",
    **{f"w 1 {text}": ":2: expected a weight" for text in ("nan", "inf", "0,5", "1/0", "1_0", "٣", ".", "1/2e3")},
    **{
        f"w 1 {text}": ":2: the weight .* is past the limit"
        for text in ("1e-10001", "1e999999999", "0e" + "9" * 30, "0." + "1" * 30_000, "1/" + "3" * 10_001)
    },
    "c weights 0.3 0.7 0.5": ":2: .*'c weights' line needs two weights for each of the 2 variables, but has 3",
    "c weights 0.3 0.7 0.5 0.5 1": ":2: .*'c weights'",
}

MULTIPLIERS = {
    "MULTIPLY BY 2**70": 1 << 70,
    "MULTIPLY BY 2**0": 1,
    "MULTIPLY BY 12": 12,
    "MULTIPLY BY 12 0": 12,
    "MULTIPLY BY 0": 0,
    "MULTIPLY BY 0 0": 0,
    "MULTIPLY BY 12/1 0": 12,
    "MULTIPLY BY 1.2e+01 0": 12,
    "MULTIPLY BY 1" + "0" * 5000: 10**5000,
    "MULTIPLY BY 4\nc MUST MULTIPLY BY 2**2": 4,
    "SHIFT BY 5 0": 32,
}


def with_lines(lines, **reading):
    return parse(f"p cnf 2 1\n{lines}\n1 2 0\n", **reading)


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    if CASES[name]["count"] == "error":
        with pytest.raises(InputError, match=f"{name}:[0-9]: "):
            xorc.read(FOLDER / name)
    else:
        formula = xorc.read(FOLDER / name, strict="unlisted" not in name)
        assert brute_weight(assume(formula, CASES[name]["assume"] or [])) == Fraction(CASES[name]["count"])


@pytest.mark.parametrize("lines", DIALECTS)
def test_each_dialect_gives_exact_weights(lines):
    expected = tuple((variable, Fraction(true), Fraction(false)) for variable, true, false in DIALECTS[lines])
    assert with_lines(lines, strict=True).weights == expected


@pytest.mark.parametrize("lines", FAULTS, ids=range(len(FAULTS)))
def test_a_bad_weight_is_refused_with_its_line_unless_weights_are_ignored(lines):
    with pytest.raises(InputError, match=FAULTS[lines]):
        with_lines(lines)
    assert with_lines(lines, strict=True, ignore_weights=True) == PLAIN


@pytest.mark.parametrize("kind, lines, weights, warning", DOUBTS)
def test_where_dialects_differ_a_warning_says_which_was_taken(kind, lines, weights, warning):
    formula = parse(f"p {kind} 2 1\n{lines}\n1 2 0\n")
    assert formula == Formula.of([[1, 2]], weights=dict(zip((1, -1, 2, -2), weights.split())))
    (message,) = formula.warnings
    assert re.search(warning, message)


def test_distributions_are_refused_and_leave_a_doubt_even_without_weights():
    with pytest.raises(InputError, match=":2: xorc does not read Schlandals' distributions"):
        with_lines("c p distribution 0.1 0.9")
    assert "'c p distribution'" in with_lines("c p distribution 0.1 0.9", ignore_weights=True).warnings[0]


def test_an_unknown_property_gets_one_warning_and_a_remark_gets_none():
    formula = with_lines("c p exist 1 0\nc p exist 2 0\nc p edge 50 115\nc p = 0.5\nc p\nc p optshow 1 2 0")
    assert formula == PLAIN
    assert formula.warnings == ("<stream>:2: xorc does not read 'c p exist', and counts as if it were a comment",)


def spelled(dialect, formula):
    """The header's kind and the lines in which another tool would state its projection and weights."""
    pairs = dict.fromkeys(range(1, formula.variables + 1), (1, 1)) | {each[0]: each[1:] for each in formula.weights}
    literals = [(sign * variable, weight) for variable in pairs for sign, weight in zip((1, -1), pairs[variable])]
    shown = " ".join(map(str, [*formula.counted, 0]))
    return {
        "miniC2D": ("cnf", [f"c ind {shown}", "c weights " + " ".join(str(weight) for _, weight in literals)]),
        "WAPS": ("cnf", [f"c ind {shown}", *(f"w {literal} {weight}" for literal, weight in literals)]),
        "2020": ("wcnf", [f"c ind {shown}", *(f"w {literal} {weight} 0" for literal, weight in literals)]),
        "DPMC": ("wpcnf", [f"vp {shown}", *(f"w {literal} {weight}" for literal, weight in literals if weight != 1)]),
        "aspmc": ("cnf", [f"c p show {shown}", *(f"c p weight {literal} {w};{w} 0" for literal, w in literals)]),
    }[dialect]


@settings(max_examples=100)
@given(weighted_formulas(5, negative=True), st.sampled_from(["miniC2D", "WAPS", "2020", "DPMC", "aspmc"]), st.randoms())
def test_any_formula_weighs_the_same_in_each_dialect_wherever_its_lines_stand(formula, dialect, rng):
    formula = replace(formula, multiplier=1)
    kind, lines = spelled(dialect, formula)
    constraints = [line for line in text_of(formula).splitlines() if line[0] not in "cp"]
    lines += constraints
    rng.shuffle(lines)
    read = parse("\n".join([f"p {kind} {formula.variables} {len(constraints)}", *lines]))
    assert brute_weight(read) == brute_weight(formula)


@given(st.lists(st.sampled_from([None, -1, 0, 1, Fraction(1, 4), Fraction(2, 3)]), min_size=1, max_size=5))
def test_cachets_weights_of_any_variables(chances):
    chances = [Fraction(1, 5), *chances]
    lines = [f"w {variable} {chance}" for variable, chance in enumerate(chances, 1) if chance is not None]
    formula = parse("\n".join([f"p cnf {len(chances)} {len(chances)}", *lines, *["1 0"] * len(chances)]))
    everything_true = assume(formula, range(1, len(chances) + 1))
    assert brute_weight(everything_true) == prod({None: Fraction(1, 2), -1: 1}.get(p, p) for p in chances)
    assert brute_weight(formula) == Fraction(2 ** chances.count(-1), 5)


def test_a_weight_on_an_optshow_variable_survives_writing():
    formula = xorc.read(FOLDER / "weight-on-optshow.cnf")
    assert brute_weight(parse(text_of(xorc.simplify(formula)), strict=True)) == Fraction(5, 2)
    assert xorc.read(FOLDER / "weight-on-optshow.cnf", ignore_weights=True).projection == (1, 2)


def test_a_remark_about_weights_is_a_comment():
    assert with_lines("c weights are all equal", strict=True) == PLAIN


@pytest.mark.parametrize("ignore_weights", [False, True])
@pytest.mark.parametrize("line", MULTIPLIERS, ids=range(len(MULTIPLIERS)))
def test_a_whole_multiplier_leaves_the_count_plain(line, ignore_weights):
    formula = with_lines(f"c MUST {line}", strict=True, ignore_weights=ignore_weights)
    assert (formula.multiplier, type(formula.multiplier), formula.weights) == (MULTIPLIERS[line], int, None)
    assert parse(text_of(formula), strict=True) == formula


@pytest.mark.parametrize("text", ["3/8", "0.375", "-2"])
def test_any_other_multiplier_makes_it_weighted(text):
    formula = with_lines(f"c MUST MULTIPLY BY {text} 0")
    assert (formula.multiplier, formula.weights) == (Fraction(text), ())


@pytest.mark.parametrize("lines", ["3/8 0", "4 0\nc t wmc", "1 + 2i 0\nw 1 0.5"])
def test_a_multiplier_made_of_weights_is_ignored_with_them(lines):
    formula = with_lines(f"c MUST MULTIPLY BY {lines}", ignore_weights=True)
    assert formula == PLAIN
    assert ":2: a preprocessor's multiplier" in formula.warnings[0]


@pytest.mark.parametrize(
    "lines, message",
    [
        ("2**99999999999", ":2: the multiplier .* is past the limit"),
        ("2**332193", ":2: the multiplier .* is past the limit"),
        ("1e100001", ":2: the multiplier .* is past the limit"),
        ("", ":2: expected a multiplier"),
        ("2 ** 5", ":2: expected a multiplier"),
        ("2\nc MUST MULTIPLY BY 3", ":3: this multiplier differs from the one at <stream>:2"),
    ],
)
def test_a_bad_multiplier_is_refused(lines, message):
    with pytest.raises(InputError, match=message):
        with_lines(f"c MUST MULTIPLY BY {lines}")


@given(st.fractions() | st.builds(lambda a, b, c: Fraction(a, 2**b * 5**c), st.integers(), *[st.integers(0, 99)] * 2))
def test_a_number_is_written_exactly(value):
    text = format_rational(value)
    assert Fraction(text) == parse_rational("", "weight", text, WEIGHT_DIGITS) == value


def test_numbers_at_the_limit_are_read_back():
    top = 10**WEIGHT_DIGITS
    for value in (Fraction(top), Fraction(1, top), Fraction(1 - top, top), Fraction(top - 1, 1 << 33_000)):
        assert parse_rational("", "weight", format_rational(value), WEIGHT_DIGITS) == value


@settings(max_examples=100)
@given(weighted_formulas(5, negative=True))
def test_reading_inverts_writing(formula):
    assert parse(text_of(formula), strict=True) == formula


def test_both_literals_are_written_in_the_competitions_form():
    assert text_of(with_lines("w 2 0.25\nc ind 2 0")) == (
        "p cnf 2 1\nc t pwmc\nc xorc format 1\nc p show 2 0\nc p weight 2 0.25 0\nc p weight -2 0.75 0\n1 2 0\n"
    )


PIECES = ["\nc p weight ", "\nw ", "\nc MUST MULTIPLY BY ", *"-012 ./e", "**", "1 ", "-1 ", " 0"]
PIECES += ["\nc weights ", "\nc p optshow ", "\nc p show ", "\nc p semirings ", "\nc p ", *";i+"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_weight_line_gives_a_formula_or_an_input_error(text):
    with suppress(InputError):
        formula = with_lines("w 1 0" + text)
        assert parse(text_of(formula), strict=True) == formula


@pytest.mark.parametrize("weight", [0.3, "3e-1", "3/10", Fraction(3, 10), Decimal("0.3"), np.float32(0.3)])
def test_python_gives_the_weights_that_a_file_does(weight):
    assert Formula.of([[1, 2]], weights={np.int64(1): weight}) == with_lines("c p weight 1 0.3 0")


def test_a_weight_declares_its_variable_unless_the_variables_are_given():
    assert brute_weight(Formula.of([[1]], weights={3: 2, -3: 5})) == 14
    with pytest.raises(InputError, match="variable 3 is above"):
        Formula.of([[1]], variables=2, weights={3: 0.5})


@pytest.mark.parametrize("weights", [{1: float("nan")}, {1: 2}, {0: 1}, {"a": 1}, {1: None}, {1: 1j}, [0.5], {9: 0.5}])
def test_bad_weights_from_python_are_refused(weights):
    with pytest.raises(InputError, match="weights"):
        weighted(PLAIN, weights)


def test_new_weights_replace_those_of_their_variables_only():
    assert weighted(with_lines("w 1 0.3\nw 2 0.4"), {-2: 0.1}) == with_lines("w 1 0.3\nw 2 0.9")


def test_weights_come_with_python_sats_formulas_and_can_be_ignored_anywhere():
    formula = xorc.read(CNF(from_file=FOLDER / "both-literals.cnf"))
    assert brute_weight(formula) == Fraction("0.58")
    assert xorc.read(formula, ignore_weights=True) == PLAIN
