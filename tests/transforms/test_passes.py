from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import InputError
from xorc.codes.catalogue import find_code
from xorc.errors import refuse
from xorc.transforms.distance import prove_distance
from xorc.transforms.embed import embed
from xorc.transforms.lower import lower
from xorc.transforms.project import project
from xorc.transforms.simplify import simplify

from reference import brute_models, least_distance, solver_models
from shell import SAMPLES, as_json, here, output, parse, refusal, run, text_of
from strategies import formulas

# Properties call the passes themselves, since the library forks for each call.
CODES = ["parity", "hamming", "golay", "ldpc155", "bch:7,1", "bch:15,3", "bch:t=2"]


@settings(max_examples=60)
@given(formulas(), st.data())
def test_project_keeps_the_asked_columns(formula, data):
    variables = sorted(data.draw(st.sets(st.integers(1, formula.variables))))
    whole = brute_models(replace(formula, projection=None))
    assert brute_models(project(formula, variables, (), refuse)) == {
        tuple(model[v - 1] for v in variables) for model in whole
    }


@pytest.mark.parametrize("spec", ["0", "4", "2-1", "1,,x", "", "1-99999999999", "-1"])
def test_project_refuses_variables_that_are_not_there(spec):
    with pytest.raises(InputError):
        xorc.project(xorc.Formula.of([[1, 2, 3]]), spec)


@settings(max_examples=100)
@given(formulas())
def test_lower_keeps_the_models_even_for_tools_that_ignore_projections(formula):
    lowered = lower(formula)
    assert not lowered.xors
    assert solver_models(lowered) == brute_models(formula)
    assert len(solver_models(replace(lowered, projection=None))) == len(brute_models(replace(formula, projection=None)))


@settings(max_examples=200)
@given(formulas(11))
def test_simplify_keeps_the_count(formula):
    simplified = simplify(formula)
    assert len(brute_models(simplified)) == len(brute_models(formula))
    assert len(simplified.counted) <= max(len(formula.counted), 1)  # a contradiction takes a variable


@pytest.mark.parametrize(
    "name, value",
    [
        ("shrink.INPUTS_SHARE", 0),
        ("shrink.INPUTS_SHARE", 2),
        ("shrink.SUPPORT_WORK", 1e-5),
        ("blocks.GAUSS_ROWS", 1),
        ("parity.MOSTLY_XORS", -1),
        ("gauss.SHORTEST_NATIVE_XOR", 3),
    ],
)
@settings(max_examples=50)
@given(formulas())
def test_simplify_keeps_the_count_whatever_its_budgets(name, value, formula):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(f"xorc.transforms.reduce.{name}", value)
        assert len(brute_models(simplify(formula))) == len(brute_models(formula))


def test_simplify_reduces_a_disguised_code_to_its_dimension():
    simplified = xorc.simplify(families.disguised_bch(127, 64))
    assert (simplified.variables, len(simplified.clauses), simplified.xors) == (64, 0, ())


@pytest.mark.parametrize("holes, count", [(7, 3), (6, 0)])
def test_simplify_settles_a_part_with_nothing_counted(holes, count, monkeypatch):
    monkeypatch.setattr("xorc.transforms.reduce.eliminate.preprocess", lambda clauses, *_: clauses)
    simplified = xorc.simplify(xorc.project([*families.injections(7, holes).clauses, [60, 61]], "60,61"))
    assert simplified.variables <= 2
    assert len(brute_models(simplified)) == count


def test_simplify_undoes_an_embedding():
    formula = xorc.read(SAMPLES / "sparse.cnf")
    simplified = xorc.simplify(xorc.lower(xorc.embed(formula, "ldpc155")))
    assert simplified.variables <= formula.variables
    assert not simplified.xors


@settings(max_examples=100)
@given(formulas(7), st.sampled_from(CODES), st.sampled_from(["auto", "generator", "check"]))
def test_embedded_models_are_as_many_and_the_annotated_distance_apart(formula, code, form):
    embedded = parse(text_of(embed(formula, find_code(code, len(formula.counted)), form)), strict=True)
    models = solver_models(embedded)
    assert {model[: len(formula.counted)] for model in models} == brute_models(formula)
    assert len(models) == len(brute_models(formula))
    assert embedded.least_distance > 1
    assert len(models) < 2 or least_distance(models) >= embedded.least_distance


def test_both_forms_say_the_same_and_auto_takes_the_shorter():
    formula = xorc.read([[v, v + 1] for v in range(1, 70)] + [[v] for v in range(5, 66)])
    forms = {form: xorc.embed(formula, "ldpc155", form=form) for form in ("auto", "generator", "check")}
    assert forms["auto"] == forms["check"]
    assert forms["check"].variables == 70 + 2 * 91
    assert solver_models(forms["generator"]) == solver_models(forms["check"])


def test_a_peer_counts_the_lowered_embedding_as_the_original(tmp_path):
    tididi_cnf = pytest.importorskip("tididi_cnf")
    embedded = output("embed", "--code", "ldpc155", SAMPLES / "parity.cnf")
    output("lower", "-", "-o", tmp_path / "plain.cnf", stdin=embedded)
    assert tididi_cnf.count_file(tmp_path / "plain.cnf").count == len(brute_models(xorc.read(SAMPLES / "parity.cnf")))


def test_auto_passes_a_formula_through_when_no_code_pays():
    done = here("embed", "--code", "auto", SAMPLES / "sparse.cnf")
    assert parse(done.stdout) == xorc.read(SAMPLES / "sparse.cnf")
    assert "no code pays" in done.stderr


def test_auto_embeds_when_a_code_pays(monkeypatch):
    monkeypatch.setattr("xorc.planning.planner.DECLARED_ADVANTAGE", 0.1)
    assert xorc.embed(SAMPLES / "sparse.cnf", "auto").least_distance > 1


@settings(max_examples=100)
@given(formulas(8))
def test_distance_is_exact_and_shows_a_closest_pair(formula):
    models, proof = brute_models(formula), prove_distance(formula, None, lambda _: None)
    if len(models) < 2:
        assert proof.is_vacuous
    else:
        assert proof.exact
        assert proof.lower == least_distance(models)
        assert {tuple(int(literal > 0) for literal in model) for model in proof.pair} <= models


@pytest.mark.parametrize(
    "make, expected",
    [
        (lambda: families.latin_squares(5), 8),
        (lambda: families.queens(8), 4),
        (lambda: replace(xorc.gen_bch(31, 3), distance=None), 7),
        (lambda: replace(xorc.gen_bch(31, 3, cnf=True), distance=None), 7),
    ],
)
def test_known_distances(make, expected):
    formula, proof = xorc.distance(make())
    assert proof.exact
    assert formula.distance == (expected, "sat", False)


def test_at_least_stops_early_or_fails_with_the_pair(tmp_path):
    queens = SAMPLES / "queens.cnf"
    assert as_json("info", "-", stdin=output("distance", queens, "--at-least", 3))["distance"] == 3
    message = refusal("distance", queens, "--at-least", 5, "-o", tmp_path / "out.cnf")
    one, other = ({*line.split()} for line in message.splitlines() if line.startswith("v "))
    assert len(one - other) == 4
    assert not (tmp_path / "out.cnf").exists()


def test_distance_annotates_what_it_proved_in_time():
    text = text_of(replace(xorc.gen_bch(255, 20), distance=None))
    done = run("distance", "-", "--timeout", 2, stdin=text)
    assert done.returncode == 0
    assert "at least" in done.stderr
    assert 1 <= parse(done.stdout, strict=True).distance.value < 41
    assert run("distance", "-", "--timeout", 1, "--at-least", 41, stdin=text).returncode == 3


@pytest.mark.parametrize("command", [["simplify"], ["lower"], ["distance"], ["embed", "--code", "bch:t=2"]])
def test_the_same_input_gives_the_same_bytes(command):
    assert output(*command, SAMPLES / "queens.cnf") == here(*command, SAMPLES / "queens.cnf").stdout
