"""Passes keep the weighted count, and the samples have the probabilities that the manual gives."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import Formula
from xorc.codes.catalogue import find_code
from xorc.transforms import distance, embed, lower, simplify
from xorc.transforms.assume import assume

from reference import brute_weight, solver_models
from shell import SAMPLES, needs_exact, parse, text_of
from strategies import weighted_formulas


def embedded(formula, code, form):
    return embed.embed(formula, find_code(code, len(formula.counted)), form)


PASSES = {
    "simplify": simplify.simplify,
    "lower": lower.lower,
    "distance": lambda formula: distance.annotate(formula, distance.prove_distance(formula, 2, lambda _: None)),
    "generator": partial(embedded, code="hamming", form="generator"),
    "check": partial(embedded, code="golay", form="check"),
    "project": lambda formula: xorc.project(formula, formula.counted),
}


@settings(max_examples=120)
@given(weighted_formulas(7, negative=True), st.lists(st.sampled_from(list(PASSES)), min_size=1, max_size=4))
def test_a_chain_of_passes_keeps_the_weighted_count_and_the_plain_one(formula, chain):
    after = formula
    for name in chain:
        after = parse(text_of(PASSES[name](after)), strict=True)
    assert after.weights is not None
    assert brute_weight(after, solver_models) == brute_weight(formula)
    assert len(solver_models(after)) == brute_weight(replace(formula, weights=None, multiplier=1))


@pytest.mark.parametrize("name", PASSES)
def test_a_pass_keeps_the_multiplier_of_a_plain_count(name):
    text = text_of(PASSES[name](parse("p cnf 6 2\n1 2 0\nx2 3 4 5 6 0\nc MUST MULTIPLY BY 2**10\n")))
    assert "\nc MUST MULTIPLY BY 1024 0\n" in text
    assert "wmc" not in text
    assert brute_weight(parse(text, strict=True), solver_models) == 24 * 1024


def test_project_keeps_the_weights_of_the_variables_that_stay():
    formula = Formula.of([[1, 2], [-2, 3]], weights={1: 0.3, 2: 0.4, 3: 0.5})
    assert xorc.project(formula, "1,3").weights == (formula.weights[0], formula.weights[2])
    assert brute_weight(xorc.project(formula, "1,3")) == Fraction("0.65")


@pytest.mark.parametrize(
    "line, warning, count",
    [("c MUST MULTIPLY BY 8", "multiplier is kept", 24), ("c p weight 2 0.5 0", "such as 2, weigh 1", 3)],
)
def test_project_warns_of_what_belonged_to_the_old_projection(line, warning, count):
    formula = parse(f"p cnf 2 1\nc p show 1 0\n{line}\n1 2 0\n")
    assert not xorc.project(formula, "1").warnings
    assert warning in xorc.project(formula, "1,2").warnings[0]
    assert brute_weight(xorc.project(formula, "1,2")) == count


def test_simplify_still_removes_what_has_no_weight():
    gates = [[-3, 1], [-3, 2], [3, -1, -2], [-4, 1, 2], [4, -1], [4, -2]]
    assert xorc.simplify(Formula.of(gates, weights={3: 10, -3: 1})).variables == 3


@pytest.mark.parametrize("formula", [xorc.simplify([[1, 2], [1, -2], [-1]]), Formula.of([[]])])
def test_a_contradiction_is_written_with_a_variable(formula):
    lines = [line for line in text_of(formula).splitlines() if line[0] != "c"]
    assert lines == ["p cnf 1 2", "1 0", "-1 0"]


@needs_exact
@pytest.mark.parametrize("name", PASSES)
def test_a_peer_reads_the_same_weighted_count(name, tmp_path):
    import tididi_cnf

    formula = Formula.of([[1, 2], [-2, 3]], xors=[[1, 3, 4]], weights={1: 0.3, 3: "1/3", 4: "2e-30", -4: 7})
    xorc.write(xorc.lower(PASSES[name](formula)), tmp_path / "out.cnf")
    assert tididi_cnf.count_file(tmp_path / "out.cnf").count == pytest.approx(brute_weight(formula), rel=1e-12)


def alarm_with(broken_fan):
    """The joint probability, from the tables of the network."""
    busy, prior = Fraction("0.2"), Fraction("0.05" if broken_fan else "0.95")
    if_busy, if_idle = map(Fraction, ("0.9", "0.5") if broken_fan else ("0.3", "0.01"))
    hot = busy * if_busy + (1 - busy) * if_idle
    return prior * (hot * Fraction("0.95") + (1 - hot) * Fraction("0.02"))


UP = Fraction("0.9")
PROBABILITIES = [
    ("server", [], 1),
    ("server", ["Alarm"], alarm_with(True) + alarm_with(False)),
    ("server", ["Alarm", "BrokenFan"], alarm_with(True)),
    ("bridge", [], 1 - (2 * UP**2 + 2 * UP**3 - 5 * UP**4 + 2 * UP**5)),
    ("bridge", ["-AB"], (1 - UP) * (1 - UP**2) ** 2),
]


@pytest.mark.parametrize("sample, assumptions, probability", PROBABILITIES)
def test_a_sample_has_the_probability_of_its_closed_form(sample, assumptions, probability):
    formula = xorc.read(SAMPLES / f"weighted/{sample}.cnf", strict=True)
    assert brute_weight(assume(formula, assumptions)) == probability
