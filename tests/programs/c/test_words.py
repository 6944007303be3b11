"""Narrowed arithmetic equals z3's at full width, and stays in its range, on every value of small words."""

import operator
import random

import pytest
import z3

from xorc.programs.c.words.arithmetic import BINARY, overflows
from xorc.programs.c.words.cones import Run, substituted
from xorc.programs.c.words.logic import choose, equal, less
from xorc.programs.c.words.revealed import revealed_bits
from xorc.programs.c.words.slices import extract, join, resize, varying_bits
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.terms import Terms
from xorc.programs.c.words.word import SAMPLES, SECRET, constant, variable

WIDTH = 6
FULL = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "xor")},
    **{"udiv": z3.UDiv, "urem": z3.URem, "sdiv": operator.truediv, "srem": z3.SRem},
    **{"shl": operator.lshift, "lshr": z3.LShR, "ashr": operator.rshift, "and": operator.and_, "or": operator.or_},
}


def operand(pick, terms):
    """A word, and the condition that its term keeps to the step of its range."""
    low, step = pick(range(-40, 64)), pick([1, 1, 2, 3, 4, 8])
    span = pick([Span.of(low, low + step * pick(range(12)), step), Span.of(0, pick(range(9))), Span.of(low, low)])
    values = [value % 2**WIDTH for value in span.between(span.low, span.high)]
    word = variable(WIDTH, [pick(values) for _ in range(SAMPLES)], SECRET, span)
    word = word if word.value is None else constant(WIDTH, word.value)
    return word, is_in(terms.vector(word), span)


def is_in(term, span):
    return z3.Or([term == value for value in span.between(span.low, span.high)])


def assert_always(terms, given, word, term):
    solver = z3.SimpleSolver()
    is_right = z3.And(terms.vector(word) == term, is_in(term, word.unsigned), is_in(term, word.signed))
    assert solver.check(*given, z3.Not(is_right)) == z3.unsat


def as_bit(truth):
    return z3.If(truth, z3.BitVecVal(1, 1), z3.BitVecVal(0, 1))


@pytest.mark.parametrize("name", FULL)
def test_operation(name):
    pick, terms = random.Random(name).choice, Terms()
    for _ in range(15):
        (a, a_fits), (b, b_fits) = operand(pick, terms), operand(pick, terms)
        x, y = terms.vector(a), terms.vector(b)
        is_defined = z3.ULT(y, WIDTH) if "sh" in name else y != 0 if name[1:] in ("div", "rem") else True
        assert_always(terms, [a_fits, b_fits, is_defined], BINARY[name](a, b), FULL[name](x, y))


def test_comparisons_and_slices():
    pick, terms = random.Random(0).choice, Terms()
    for _ in range(15):
        (a, a_fits), (b, b_fits) = operand(pick, terms), operand(pick, terms)
        x, y, low, name = terms.vector(a), terms.vector(b), pick(range(4)), pick(["add", "sub", "mul"])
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
            assert_always(terms, [a_fits, b_fits], word, term)


def signed(number):
    return number - (number >> WIDTH - 1 << WIDTH)


def random_word(pick, leaves, depth):
    """A word, and its values for each value of the leaves. Parts recur, since the shortcuts look for that."""
    if not depth:
        number = pick([0, 1, 3, 8, 31, 32, 60, 63])
        return pick([*leaves, *leaves, (constant(WIDTH, number), [number] * len(leaves[0][1]))])
    (a, xs), (b, ys) = random_word(pick, leaves, depth - 1), random_word(pick, leaves, pick(range(depth)))
    by, name = pick(range(1, WIDTH)), pick(["add", "sub", "mul", "xor", "and", "or"])
    shift, plain = constant(WIDTH, by), getattr(operator, name, None) or getattr(operator, f"{name}_")
    mask = BINARY["ashr"](b, constant(WIDTH, WIDTH - 1))
    carry = BINARY["shl"](BINARY["ashr"](BINARY["add"](a, shift), shift), shift)
    word, meaning = pick(
        [
            *[(BINARY[name](a, b), plain)] * 5,
            (BINARY["shl"](a, shift), lambda x, y: x << by),
            (BINARY["lshr"](a, shift), lambda x, y: x >> by),
            (BINARY["ashr"](a, shift), lambda x, y: signed(x) >> by),
            (resize(extract(a, 0, by), WIDTH, signed=True), lambda x, y: signed(x << WIDTH - by & 63) >> WIDTH - by),
            (join([extract(b, by, WIDTH - by), extract(a, 0, by)]), lambda x, y: y >> by | x << WIDTH - by),
            (resize(equal(a, b), WIDTH), lambda x, y: int(x == y)),
            (choose(less(a, b, signed=True), a, b), lambda x, y: min(x, y, key=signed)),
            (BINARY["xor"](a, BINARY["and"](mask, BINARY["xor"](a, b))), lambda x, y: y if y >> WIDTH - 1 else x),
            (BINARY["sub"](a, carry), lambda x, y: x - (signed(x + by & 63) >> by << by)),
        ]
    )
    leaves.append((word, [meaning(x, y) % 2**WIDTH for x, y in zip(xs, ys)]))
    return leaves[-1]


@pytest.mark.parametrize("seed", range(3))
def test_random_words_keep_their_values_ranges_and_revealed_bits(seed):
    pick = random.Random(seed).choice
    rows = [(x, y) for x in range(2**WIDTH) for y in range(4)]
    for _ in range(150):
        a, b = variable(WIDTH, [0] * SAMPLES, SECRET | 8), variable(2, [0] * SAMPLES, SECRET | 16)
        word, values = random_word(pick, [(a, [x for x, _ in rows]), (resize(b, WIDTH), [y for _, y in rows])], 3)
        assert set(values) <= set(word.unsigned.between(0, 63))
        assert set(map(signed, values)) <= set(word.signed.between(-32, 31))
        bits, are_all = revealed_bits([word] * (word.value is None))
        assert 1 << bits == len(set(values)) if are_all else 1 << bits <= len(set(values))
        varying, told = varying_bits(word) or constant(1, 0), {}
        for at in (pick(range(len(rows))) for _ in range(12)):
            given = dict(zip((a.key, b.key), rows[at]))
            run = Run(0, 24, lambda leaf, given=given: given[leaf.key])
            numbers = {leaf.key: constant(leaf.width, given[leaf.key]) for leaf in (a, b)}
            (folded,) = substituted([word], lambda part, numbers=numbers: numbers.get(part.key))
            assert run.value(word) == folded.value == values[at] == told.setdefault(run.value(varying), values[at])
