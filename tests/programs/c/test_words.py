"""Narrowed arithmetic equals z3's at full width, and stays in its range, on every value of small words."""

import operator
import random

import pytest
import z3

from xorc.programs.c.words.arithmetic import BINARY, overflows
from xorc.programs.c.words.logic import choose, equal, less
from xorc.programs.c.words.slices import extract, join, resize, varying_bits
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import constant, symbolic

WIDTH = 6
FULL = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "xor")},
    **{"udiv": z3.UDiv, "urem": z3.URem, "sdiv": operator.truediv, "srem": z3.SRem},
    **{"shl": operator.lshift, "lshr": z3.LShR, "ashr": operator.rshift, "and": operator.and_, "or": operator.or_},
}


def operand(pick, name):
    low, step = pick(range(-40, 64)), pick([1, 1, 2, 3, 4, 8])
    span = pick([Span.of(low, low + step * pick(range(12)), step), Span.of(0, pick(range(9))), Span.of(low, low)])
    word = symbolic(z3.BitVec(name, WIDTH), span)
    return word, is_in(word.term, span)


def is_in(term, span):
    return z3.Or([term == value for value in span.between(span.low, span.high)])


def assert_always(given, word, term):
    solver = z3.SimpleSolver()
    is_right = z3.And(word.term == term, is_in(term, word.unsigned), is_in(term, word.signed))
    assert solver.check(*given, z3.Not(is_right)) == z3.unsat


def as_bit(truth):
    return z3.If(truth, z3.BitVecVal(1, 1), z3.BitVecVal(0, 1))


@pytest.mark.parametrize("name", FULL)
def test_operation(name):
    pick = random.Random(name).choice
    for _ in range(25):
        (a, a_fits), (b, b_fits) = operand(pick, "a"), operand(pick, "b")
        is_defined = z3.ULT(b.term, WIDTH) if "sh" in name else b.term != 0 if name[1:] in ("div", "rem") else True
        assert_always([a_fits, b_fits, is_defined], BINARY[name](a, b), FULL[name](a.term, b.term))


def test_comparisons_and_slices():
    pick = random.Random(0).choice
    for _ in range(25):
        (a, a_fits), (b, b_fits) = operand(pick, "a"), operand(pick, "b")
        x, y, low, name = a.term, b.term, pick(range(4)), pick(["add", "sub", "mul"])
        pairs = [
            (equal(a, b), as_bit(x == y)),
            (less(a, b), as_bit(z3.ULT(x, y))),
            (choose(less(a, b, signed=True), a, b), z3.If(x < y, x, y)),
            (join([extract(a, low, 3), extract(b, 3, 3)]), z3.Concat(z3.Extract(5, 3, y), z3.Extract(low + 2, low, x))),
        ]
        for signed, widen in ((False, z3.ZeroExt), (True, z3.SignExt)):
            wraps = FULL[name](widen(8, x), widen(8, y)) != widen(8, FULL[name](x, y))
            pairs += [(overflows(name, a, b, signed), as_bit(wraps)), (resize(a, 8, signed), widen(2, x))]
        for word, term in pairs:
            assert_always([a_fits, b_fits], word, term)


def test_the_varying_bits_tell_all_values_apart():
    pick = random.Random(1).choice
    for _ in range(100):
        word, _ = operand(pick, "a")
        values = {value % 2**WIDTH for value in word.span.between(-99, 99)}
        bits = (varying_bits(word) or constant(1, 0)).term
        cut = {z3.simplify(z3.substitute(bits, (word.term, z3.BitVecVal(value, WIDTH)))).as_long() for value in values}
        assert len(cut) == len(values)
