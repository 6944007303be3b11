import io
import re
import subprocess
import sys

import pytest
from programs.examples import exactly, models, outputs, stream, words

import xorc
from xorc import InputError

from shell import SAMPLES, parse, text_of

X = words(4, "x")
UNDER_5, OVER_1 = "(assert (bvult x #x5))", "(assert (bvugt x #x1))"


def blast(text, outputs="out"):
    return xorc.blast(stream(text), outputs)


@pytest.mark.parametrize(
    "script, count",
    [
        (f"{X}(push 1){UNDER_5}(check-sat)(pop 1)", 5),
        (f"{X}(push){UNDER_5}(pop){OVER_1}(check-sat)", 14),
        (f"{X}{UNDER_5}(push 2){OVER_1}(pop 1)(push 0)", 5),
        (f"{X}(push 1){words(4, 'y')}(pop 1){words(1, 'y')}(check-sat)", 32),
        (f"(set-option :global-declarations true)(push 1){X}{OVER_1}(pop 1){UNDER_5}", 5),
        (f"(set-option :global-declarations true){X}{OVER_1}(reset-assertions){UNDER_5}", 5),
        (f"{words(4, 'y')}(assert false)(reset){X}{UNDER_5}", 5),
        (f"{X}(declare-const p Bool)(assert (= p (bvult x #x5)))(check-sat p)", 5),
        (f"{X}(declare-const p Bool)(assert (= p (bvult x #x5)))(check-sat-assuming ((not p) true))", 11),
        (f"{X}(check-sat-assuming ())", 16),
        (f"{X}{UNDER_5}(check-sat-using (then simplify sat))(get-model)(exit){OVER_1} and | then", 5),
        (f"{X}{words(4, 'y z')}(declare-projvar x)(assert (bvult y x))(declare-projvar |y| x)", 120),
        (f"{X}(define-fun low () Bool (bvult x #x5))(check-sat)(declare-projvar low)", 2),
        (f"{words(2, 'a b c d')}(assert (distinct a b c d))", 24),
        ("(define-sort Pair () (_ BitVec 2))(declare-const x Pair)(declare-fun unused (Pair) Pair)", 4),
    ],
)
def test_a_script_is_counted_as_it_stands_at_its_query(script, count):
    assert models(script, strict=True) == exactly(xorc.count(blast(script, ()))) == count


def test_what_follows_the_query_is_left_out_with_a_warning():
    result = xorc.count(stream(f"{X}{UNDER_5}(check-sat)\n{OVER_1}\n{words(4, 'y')}"))
    assert exactly(result) == 5
    assert [re.search(r":(.): this '(.*?)' is left out", warning).groups() for warning in result.warnings] == [
        ("2", "assert"),
        ("3", "declare-const"),
    ]
    assert outputs(f"{X}{UNDER_5}(check-sat)(define-fun out () (_ BitVec 4) (bvnot x))", strict=True) == 5


@pytest.mark.parametrize(
    "script, message",
    [
        (f"{X}(check-sat)\n(check-sat)", ":2: a second 'check-sat', after that on line 1"),
        (f"{X}(push 1)(check-sat)(pop 1)\n(check-sat-assuming ())", ":2: a second 'check-sat-assuming'"),
        (f"{X}(check-sat)(reset)\n{X}(check-sat-using sat)", ":2: a second 'check-sat-using'"),
        (f"{X}(check-sat)(exit)\n{X}(check-sat)", ":2: a 'check-sat' after 'exit'"),
        (f"{X}(push 1)\n(pop 2)", ":2: this 'pop' has no 'push'"),
        (f"{X}(push -1)", "'push' takes a number"),
        (f"{X}(check-sat-assuming x)", "takes a list"),
        (f"{X}\n\n(check-sat\nq)", ":3: unknown constant q"),
        (f"{X}\n(declare-const |x| Bool)", ":2: the name 'x' is already taken"),
        (f"{X}(declare-projvar y)", "lists 'y', which is unknown"),
        (f"{X}(declare-projvar)", "lists no variable"),
        (f"{X}(maximize x)", "'maximize'"),
        (f"{X}(declare-const n Int)", "'n' has the sort Int"),
        (f"{X}()", "'()'"),
        ("(declare-const p Bool)(declare-weight p 0.3)", "--ignore-weights"),
    ],
)
def test_a_script_with_no_one_count_is_refused(script, message):
    with pytest.raises(InputError, match=re.escape(message)):
        models(script)


@pytest.mark.parametrize("prefix", ["k!", "c!", "b!", "bit!", "xorc!", ""])
def test_no_name_collides_with_an_internal_one(prefix):
    taken = "".join(f"(declare-const |{prefix}{at}| Bool)(assert |{prefix}{at}|)" for at in range(60))
    script = f"{taken}{X}(declare-const a (Array (_ BitVec 1) Bool))(assert (distinct (bvmul x x) #x1))"
    assert models(script) == 12 * 4


def test_weights_can_be_ignored():
    assert models("(declare-const p Bool)(declare-weight -p 0.3)", ignore_weights=True) == 2


def test_only_what_is_used_is_blasted():
    script = X + "(declare-const n Int)(define-fun low () (_ BitVec 4) (bvand x #x3))"
    script += "(define-fun out () (_ BitVec 4) (bvnot low))"
    unused = "(define-fun square () (_ BitVec 4) (bvmul x x))(define-fun positive () Bool (> n 0))"
    assert blast(script + unused).variables == blast(script).variables
    assert [symbol.name for symbol in blast(script + unused).symbols] == ["x#1", "low#2", "out#2"]


def test_terms_may_nest_deeply():
    script = X + "(assert (bvult " + "(bvnot " * 4000 + "x" + ")" * 4000 + " #x5))"
    assert models(script) == 5


def test_the_caller_never_loads_z3():
    program = f"import sys, xorc; path = {str(SAMPLES / 'leakage' / 'password.smt2')!r}; xorc.blast(path); "
    program += "xorc.count(path); xorc.leak(path, 'out', public={'guess': 1}); assert 'z3' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)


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
    text = (
        "; Müller\r"
        + (SAMPLES / "leakage" / "purse.smt2").read_text().replace("\n", "\r")
        + "(check-sat)(get-model)(exit)"
    )
    assert xorc.leak(io.BytesIO(text.encode(encoding)), "out").bits == 2


def test_a_named_assertion_still_binds():
    script = (
        "(set-option :produce-unsat-cores true)(declare-const out (_ BitVec 4))(assert (! (bvult out #x3) :named a))"
    )
    assert xorc.count(blast(script)).estimate == 3
