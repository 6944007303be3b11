import pytest
from programs.examples import MAP, exactly, outputs, stream, words

import xorc
from xorc import InputError

from shell import as_json, here, parse, refusal, text_of

INPUTS = words(4, "secret guess t out")
SUM = "(assert (= out (bvadd t guess)))"


def both_ways(script, names="out", **settings):
    """Measure the script itself, and then its blasted form."""
    yield lambda: outputs(script, names, **settings)
    yield lambda: outputs(text_of(xorc.blast(stream(script))), names, **settings)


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
def test_set_refuses_what_could_hide_a_leak(binding, message, tmp_path):
    (tmp_path / "map.cnf").write_text(MAP)
    done = here("leak", tmp_path / "map.cnf", "--output", "both", "--set", binding)
    assert done.returncode == 2 and message in done.stderr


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
    "assertion",
    [
        "(= t (bvand secret #x3))",
        "(= (bvand secret #x3) t)",
        "(= t secret)",
        "(= secret t)",
        "(= (bvadd t #x1) secret)",
        "(= (bvxor t secret) #x5)",
        "(= t (bvadd secret guess))",
        "(and (bvule t secret) (bvule secret t))",
        "(not (distinct t (bvnot secret)))",
        "(= #b1 (bvcomp t (bvmul secret secret)))",
        "(= ((_ extract 0 0) t) ((_ extract 3 3) secret))",
        "(ite (bvult secret #x8) (= t #x1) (= t #x2))",
        "(=> (bvult secret #x8) (= t secret))",
        "(or (= t secret) (= t (bvnot secret)))",
        "(= (bvult secret #x8) (bvult t #x8))",
    ],
)
def test_a_value_that_assertions_derive_cannot_be_set(assertion):
    script = f"{INPUTS}(assert {assertion}){SUM}"
    blasted = text_of(xorc.blast(stream(script)))
    for text, public in [(script, {"t": 1}), (blasted, {"t": 1}), (blasted, {"t": 1, "guess": 0})]:
        with pytest.raises(InputError, match="cannot set 't'"):
            outputs(text, public=public)


@pytest.mark.parametrize(
    "assertions, count",
    [
        (f"(assert (= t (bvand secret #x3))){SUM}", 4),
        (f"(assert (bvult guess #x4))(assert (bvult t #x5)){SUM}", 5),
        (f"(assert (or (= guess #x3) (= guess #xc))){SUM}", 16),
        (f"(assert (= guess #x3)){SUM}", 16),
        ("(assert (= t (bvxor secret guess)))(assert (= out (bvand t #x1)))", 2),
        ("(assert (= t guess))(assert (= out (bvand t secret)))", 4),
        ("(assert (= (bvsub out guess) secret))", 16),
        ("(assert (= #b1 (bvcomp out (bvxor secret guess))))", 16),
        ("(assert (=> (= guess secret) (= out #x1)))(assert (=> (distinct guess secret) (= out #x0)))", 2),
        ("(assert (= out (ite (= guess secret) #x1 #x0)))", 2),
    ],
)
def test_a_public_input_with_ordinary_preconditions_can_be_set(assertions, count):
    for measure in both_ways(INPUTS + assertions, public={"guess": 3}, strict=True):
        assert measure() == count


def test_a_bound_on_the_secret_can_be_set_but_not_in_silence():
    leak = xorc.leak(stream(INPUTS + "(assert (bvult secret guess))"), "secret", public={"guess": 3})
    assert exactly(leak.outputs) == 3
    assert "rules out some values of the other inputs" in leak.outputs.warnings[0]


@pytest.mark.parametrize("assertion", ["(= t (bvadd guess #x1))", "(= (bvsub t guess) #x1)"])
def test_a_value_that_only_public_inputs_determine_can_be_set_with_them(assertion):
    script = f"{INPUTS}(assert {assertion})(assert (= out (bvand t secret)))"
    assert outputs(script, public={"t": 7, "guess": 6}, strict=True) == 8
    with pytest.raises(InputError, match="cannot set 't'"):
        outputs(script, public={"t": 7})


def test_a_secret_that_is_the_output_still_determines_a_value():
    script = INPUTS + "(assert (= #b1 (bvcomp t (ite (= secret #x0) #x0 #x1))))"
    with pytest.raises(InputError, match="cannot set 't'"):
        outputs(script, "secret", public={"t": 0})


def test_an_output_cannot_be_set():
    for measure in [*both_ways(INPUTS, public={"out": 1}), lambda: outputs(MAP, "a", public={"a[[10]]": 0})]:
        with pytest.raises(InputError, match="it is an output"):
            measure()
    with pytest.raises(InputError, match="it is an output"):
        xorc.leak(xorc.blast(stream(INPUTS), "out"), public={"out": 1})


def test_nothing_can_be_set_once_simplify_has_removed_the_secret():
    projected = xorc.blast(stream(INPUTS + "(assert (= (bvxor t secret) #x5))" + SUM), ["out", "t"])
    with pytest.raises(InputError, match="after simplify"):
        xorc.leak(xorc.simplify(projected), "out", public={"t": 1})
    assert exactly(xorc.leak(xorc.simplify(xorc.blast(stream(INPUTS + SUM))), "out", public={"t": 1}).outputs) == 16


def test_the_cells_of_a_public_array_can_be_set():
    script = words(4, "secret") + "(declare-const key (Array (_ BitVec 32) (_ BitVec 4)))"
    script += (
        "(define-fun out () (_ BitVec 4) (bvand secret (select key ((_ zero_extend 31) ((_ extract 3 3) secret)))))"
    )
    assert outputs(script, public={"key[[0]]": 1, "key[[1]]": 8}, strict=True) == 3
    with pytest.raises(InputError, match=r"cannot set 'key\[\[0"):
        outputs(script + "(assert (= (select key #x00000000) (bvnot secret)))", public={"key[[0]]": 1})


def circuit(*symbols):
    """Inputs 1 to 4, and the gates 5 = 1 xor 3, 6 = 2 xor 4 and 7 = 1 and 2."""
    clauses = ["-5 1 3", "-5 -1 -3", "5 -1 3", "5 1 -3", "-6 2 4", "-6 -2 -4", "6 -2 4", "6 2 -4"]
    clauses += ["-7 1", "-7 2", "7 -1 -2"]
    return "\n".join(["p cnf 7 11", *(f"{clause} 0" for clause in clauses), *(f"c {line}" for line in symbols), ""])


@pytest.mark.parametrize(
    "symbols",
    [
        ["f::secret#1 1 2", "g::p#1 7"],
        ["g::p#1 7"],
        ["f::secret#1 1 2", "f::guess#1 3 4", "g::p#1 5 6"],
        ["f::secret#1 1 2", "g::p#1 1 FALSE"],
        ["f::secret#1 1 2", "g::p#1 2"],
        ["f::secret#1 1 2", "g::p#1 -1 -2"],
        ["f::secret#2 1 2", "g::p#1 1"],
        ["f::secret#1 2 1", "g::p#1 1"],
        ["f::secret#1 1 2", "g::p#1 -1 7"],
    ],
)
def test_a_parameter_that_holds_a_function_of_the_secret_cannot_be_set(symbols):
    with pytest.raises(InputError, match="cannot set 'p'"):
        outputs(circuit(*symbols, "f::out#2 5 7"), public={"p": 0})


def test_a_value_numbered_before_the_secret_that_determines_it_cannot_be_set():
    text = "p cnf 3 3\n-1 2 0\n-1 3 0\n1 -2 -3 0\nc f::t#1 1\nc f::secret#1 2 3\nc f::out#2 2 3\n"
    with pytest.raises(InputError, match="cannot set 't'"):
        outputs(text, public={"t": 1})


@pytest.mark.parametrize("inputs", [["f::secret#1 1 2", "f::p#1 3 4"], ["f::secret#1 3 4", "f::p#1 1 2"]])
@pytest.mark.parametrize("later", [[], ["g::mixed#1 5 6", "goto_symex::guard#1 7"], ["g::low#1 3 FALSE"]])
def test_an_input_can_be_set_whatever_is_computed_from_it(inputs, later):
    assert outputs(circuit(*inputs, *later, "f::out#2 5 6"), public={"p": 1}, strict=True) == 4
