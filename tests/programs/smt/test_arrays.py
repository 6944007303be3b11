import re

import pytest
from programs.examples import exactly, models, outputs, stream, words

import xorc
from xorc import InputError

SMALL, LARGE = "(Array (_ BitVec 2) (_ BitVec 2))", "(Array (_ BitVec 32) (_ BitVec 2))"
A, B = (f"(declare-fun {name} () {LARGE})" for name in "ab")
ZEROS = f"((as const {LARGE}) #b00)"
INDEX = words(32, "i")


def cell(array, at):
    return f"(select {array} (_ bv{at} 32))"


def out(term):
    return f"(define-fun out () (_ BitVec 2) {term})"


READ, DIFFERENCE = out("(select a i)"), out(f"(bvxor {cell('a', 1)} {cell('b', 1)})")


@pytest.mark.parametrize(
    "assertion, count",
    [("true", 4**8), ("(= (select a #b01) #b11)", 4**7), ("(= a b)", 4**4), ("(distinct a b)", 4**8 - 4**4)],
)
def test_a_small_array_counts_all_its_cells(assertion, count):
    script = f"(declare-const a {SMALL})(declare-const b {SMALL})(assert {assertion})"
    assert models(script, strict=True) == count


@pytest.mark.parametrize(
    "script, cells, count",
    [
        (A + words(2, "x"), 0, 4),
        (f"{A}(assert (bvult {cell('a', 0)} {cell('a', 7)}))", 2, 6),
        (f"{A}(assert (= {cell('a', 3)} (select a (bvadd (_ bv1 32) (_ bv2 32)))))", 1, 4),
        (A + out(cell("a", 5)), 1, 4),
        (f"{A}{INDEX}(assert (bvult i (_ bv3 32)))(assert (= (select a i) #b00))", 3, 3 * 4**2),
        (f"{A}{INDEX}(assert (bvult (bvadd i #x00000002) #x00000004))(assert (= (select a i) #b00))", 4, 4**4),
        (f"{A}{B}(assert (= b (store a (_ bv0 32) #b11)))(assert (bvult {cell('b', 1)} {cell('b', 0)}))", 1, 3),
    ],
)
def test_a_large_array_counts_the_cells_that_can_be_read_and_says_so(script, cells, count):
    result = xorc.count(stream(script))
    assert exactly(result) == exactly(xorc.count(xorc.blast(stream(script)))) == count
    assert f"the array 'a' has 2^32 cells, and the count is over the {cells} of them" in result.warnings[0]


def test_a_table_as_klee_writes_it():
    script = "(set-logic QF_AUFBV )(declare-fun s () (Array (_ BitVec 32) (_ BitVec 8) ) )"
    script += "(declare-fun const_arr1 () (Array (_ BitVec 32) (_ BitVec 8) ) )"
    script += "".join(f"(assert (= (select const_arr1 (_ bv{at} 32) ) (_ bv{at * at % 7} 8) ) )" for at in range(20))
    script += f"(assert (let ( (?B1 ((_ zero_extend 24) {cell('s', 0)} ) ) ) (and (bvult ?B1 (_ bv20 32) ) "
    script += "(= false (= (_ bv2 8) (select const_arr1 ?B1 ) ) ) ) ) )(check-sat)(exit)"
    assert models(script) == sum(at * at % 7 != 2 for at in range(20))


@pytest.mark.parametrize(
    "script, count",
    [
        (A + INDEX + out("(select a i)"), 4),
        (f"{A}{INDEX}(assert (= a (store {ZEROS} (_ bv9 32) #b10))){READ}", 2),
        (f"{A}{INDEX}(assert (forall ((k (_ BitVec 32))) (= (select a k) #b01))){READ}", 1),
        (
            f"{A}{INDEX}(assert (= a (lambda ((k (_ BitVec 32))) ((_ extract 1 0) (bvmul k k))))){READ}",
            2,
        ),
        (f"{A}{INDEX}(assert (= a (store a i #b11))){READ}", 1),
        (
            f"{A}{B}(assert (= (store a #x00000000 #b00) (store b #x00000000 #b00)))" + DIFFERENCE,
            1,
        ),
        (f"{A}{B}(assert (distinct a b))" + DIFFERENCE, 4),
        (f"{words(2, 'out')}{INDEX}(assert (= (store ((as const {LARGE}) out) i #b00) {ZEROS}))", 1),
    ],
)
def test_outputs_read_from_large_arrays(script, count):
    assert outputs(script, strict=True) == count


def test_reads_at_equal_indices_agree():
    script = A + words(32, "i j k") + "(define-fun same () Bool (= i j k))"
    script += "(define-fun out () (_ BitVec 6) (concat (select a i) (select a j) (select a k)))"
    assert outputs(script, "same out") == 4**3 + 4


def test_an_array_as_an_output():
    script = f"{words(2, 'x')}(define-fun out () {SMALL} (store ((as const {SMALL}) #b00) x x))"
    assert (outputs(script), outputs(script, "out[[3]]")) == (4, 2)
    script = f"{A}(define-fun out () {LARGE} (store a (_ bv1 32) #b00))"
    assert outputs(script, "out[[0]] out[[1]] out[[4294967295]]") == 16


def test_a_long_chain_of_stores():
    stores = "".join(f" (_ bv{at} 32) (_ bv{at % 3} 2))" for at in range(1500))
    assert outputs(words(2, "x") + out(cell("(store " * 1500 + f"((as const {LARGE}) x)" + stores, 1500))) == 4


@pytest.mark.parametrize(
    "script, name, message",
    [
        (f"{A}{INDEX}(assert (= (select a i) #b00))", None, "the array 'a' can be read at more than 1024 indices"),
        (f"{A}{B}(assert (distinct a b))", None, "the array 'a' is compared as a whole"),
        (A, "a", "the array 'a' has 2^32 cells, too many to count"),
        (A, "a[[4294967296]]", "no symbol"),
        (f"{A}(assert (distinct a (lambda ((k (_ BitVec 32))) ((_ extract 1 0) k))))", "a[[0]]", "a lambda"),
        (f"(declare-const m (Array (_ BitVec 2) {LARGE})){out(cell('(select m #b00)', 0))}", "out", "on the sort"),
        (f"{A}(declare-fun f ({LARGE}) (_ BitVec 2)){out('(f a)')}", "out", "cannot blast 'f'"),
        (A + out(cell("((_ map (bvnot ((_ BitVec 2)) (_ BitVec 2))) a)", 0)), "out", "cannot blast 'map'"),
        (f"{A}(assert (forall ((k (_ BitVec 32))) (bvult (select a k) #b10)))", "a[[0]]", "quantifier"),
    ],
)
def test_what_has_no_right_count_is_refused(script, name, message):
    with pytest.raises(InputError, match=re.escape(message)):
        outputs(script, name) if name else models(script)
