"""LLVM's binary operations, each done at the least width that its operands' ranges allow.

Where C leaves the result undefined, it is arbitrary here: the machine shows that no run uses it.
"""

import operator
from collections.abc import Callable
from functools import partial

import z3

from xorc.programs.bitblast import Term
from xorc.programs.c.words.logic import both, either, equal, negate
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import FALSE, Word, constant, symbolic

Operation = Callable[[Word, Word], Word]


def add(a: Word, b: Word) -> Word:
    if a.value == 0 or b.value == 0:
        return b if a.value == 0 else a
    return _modular(operator.add, a, b, a.span.plus(b.span))


def subtract(a: Word, b: Word) -> Word:
    if a.key == b.key:
        return constant(a.width, 0)
    return a if b.value == 0 else _modular(operator.sub, a, b, a.span.minus(b.span))


def multiply(a: Word, b: Word) -> Word:
    for word, factor in ((a, b), (b, a)):
        if factor.value and factor.value.bit_count() == 1:
            return shift_left(word, constant(a.width, factor.value.bit_length() - 1))
    return _modular(operator.mul, a, b, a.span.times(b.span))


def overflows(name: str, a: Word, b: Word, signed: bool) -> Word:
    """Whether the true result of add, sub or mul does not fit."""
    left, right = (a.signed, b.signed) if signed else (a.unsigned, b.unsigned)
    span = {"add": left.plus, "sub": left.minus, "mul": left.times}[name](right)
    if span.wrapped(a.width, signed) == span:
        return FALSE
    width = max(span.bits(signed=True), a.width + 1)
    true = BINARY[name](resize(a, width, signed), resize(b, width, signed))
    return negate(equal(true, resize(resize(true, a.width), width, signed)))


def _modular(operation: Callable[[Term, Term], Term], a: Word, b: Word, span: Span) -> Word:
    """An operation whose low bits depend only on the low bits of its operands."""
    if not span.step:
        return constant(a.width, span.low)
    signed = span.low < 0
    width = min(span.bits(signed), a.width)
    return resize(symbolic(operation(resize(a, width).term, resize(b, width).term), span), a.width, signed)


def _divide(a: Word, b: Word, remainder: bool) -> Word:
    if b.value == 0:
        return b
    if b.value is not None and a.value is not None:
        return constant(a.width, divmod(a.value, b.value)[remainder])
    if b.value is not None and b.value.bit_count() == 1:
        if remainder:
            return bit_and(a, constant(a.width, b.value - 1))
        return shift_right(a, constant(a.width, b.value.bit_length() - 1))
    top, bottom = a.unsigned, b.unsigned
    if top.high < bottom.low:
        return a if remainder else constant(a.width, 0)
    width = max(top.high, bottom.high).bit_length()
    if remainder:
        operation, span = z3.URem, Span.of(0, min(top.high, bottom.high - 1))
    else:
        operation, span = z3.UDiv, Span.of(top.low // bottom.high, top.high // max(bottom.low, 1))
    return resize(symbolic(operation(resize(a, width).term, resize(b, width).term), span), a.width)


def _divide_signed(a: Word, b: Word, remainder: bool) -> Word:
    top, bottom = a.signed, b.signed
    if b.value == 0 or min(top.low, bottom.low) >= 0:
        return _divide(a, b, remainder)
    if a.value is not None and b.value is not None:
        quotient = abs(top.low) // abs(bottom.low) * (-1 if (top.low < 0) != (bottom.low < 0) else 1)
        return constant(a.width, top.low - quotient * bottom.low if remainder else quotient)
    width = min(max(top.bits(signed=True) + 1, bottom.bits(signed=True)), a.width)
    most = max(top.high, -top.low)
    if remainder:
        most = min(most, max(bottom.high, -bottom.low) - 1)
    operation = z3.SRem if remainder else operator.truediv
    result = symbolic(operation(resize(a, width).term, resize(b, width).term), Span.of(-most, most))
    return resize(result, a.width, signed=True)


def shift_left(a: Word, b: Word) -> Word:
    if b.value is None:
        scale = Span.of(1, 1 << min(b.unsigned.high, a.width - 1))
        return symbolic(a.term << b.term, a.span.times(scale))
    by = min(b.value, a.width - 1)
    return join([constant(by, 0), extract(a, 0, a.width - by)]) if by else a


def shift_right(a: Word, b: Word, signed: bool = False) -> Word:
    if b.value is None:
        span = a.signed if signed else a.unsigned
        term = a.term >> b.term if signed else z3.LShR(a.term, b.term)
        return symbolic(term, Span.of(min(span.low, 0), max(span.high, 0)))
    by = min(b.value, a.width - 1)
    return resize(extract(a, by, a.width - by), a.width, signed)


def bit_and(a: Word, b: Word) -> Word:
    if a.value is not None and b.value is not None:
        return constant(a.width, a.value & b.value)
    if a.width == 1:
        return both(a, b)
    for word, mask in ((a, b), (b, a)):
        if mask.value is not None and not ~mask.value & _ones(word):
            return word
    step = max(_lowest_bit(a), _lowest_bit(b))
    return symbolic(a.term & b.term, Span.of(0, min(a.unsigned.high, b.unsigned.high), step))


def bit_or(a: Word, b: Word) -> Word:
    return either(a, b) if a.width == 1 else _merge_bits(operator.or_, a, b)


def bit_xor(a: Word, b: Word) -> Word:
    if a.width == 1:
        return negate(equal(a, b))
    return constant(a.width, 0) if a.key == b.key else _merge_bits(operator.xor, a, b)


def _merge_bits(operation: Callable[[Term, Term], Term], a: Word, b: Word) -> Word:
    if a.value is not None and b.value is not None:
        return constant(a.width, operation(a.value, b.value))
    if a.value == 0 or b.value == 0:
        return b if a.value == 0 else a
    if min(a.span.low, b.span.low) < 0:
        half = 1 << max(a.signed.bits(signed=True), b.signed.bits(signed=True)) - 1
        return symbolic(operation(a.term, b.term), Span.of(-half, half - 1))
    span = Span.of(0, _ones(a) | _ones(b), min(_lowest_bit(a), _lowest_bit(b)))
    return symbolic(operation(a.term, b.term), span)


def _ones(word: Word) -> int:
    """Every bit up to the highest that can be set."""
    return (1 << word.unsigned.high.bit_length()) - 1


def _lowest_bit(word: Word) -> int:
    """The weight of the lowest bit that can be set."""
    bits = word.unsigned.low | word.unsigned.step
    return bits & -bits or 1


BINARY: dict[str, Operation] = {
    "add": add,
    "sub": subtract,
    "mul": multiply,
    "udiv": partial(_divide, remainder=False),
    "urem": partial(_divide, remainder=True),
    "sdiv": partial(_divide_signed, remainder=False),
    "srem": partial(_divide_signed, remainder=True),
    "shl": shift_left,
    "lshr": shift_right,
    "ashr": partial(shift_right, signed=True),
    "and": bit_and,
    "or": bit_or,
    "xor": bit_xor,
}
