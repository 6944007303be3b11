"""LLVM's binary operations, each with the range of its result.

Where C leaves the result undefined, it is arbitrary here: the machine shows that no run uses it.
"""

from collections.abc import Callable
from functools import partial

from xorc.programs.c.words.logic import both, either, equal, negate, span_of_either
from xorc.programs.c.words.operations import operation
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import FALSE, Word, constant, derived

_ALL_OR_NOTHING = Span(-1, 0, 1)
_ZERO = Span(0, 0, 0)
_TRUE_RANGE = {"add": Span.plus, "sub": Span.minus, "mul": Span.times}


def add(a: Word, b: Word) -> Word:
    if a.value is not None:
        if b.value is not None:
            return constant(a.width, a.value + b.value)
        a, b = b, a
    return a if b.value == 0 else derived(operation("add", a.width), a.span.plus(b.span), a, b)


def subtract(a: Word, b: Word) -> Word:
    if a.value is not None and b.value is not None:
        return constant(a.width, a.value - b.value)
    if a.key == b.key:
        return constant(a.width, 0)
    if b.value == 0:
        return a
    span = a.span.minus(b.span)
    if (rest := _left_by_carry(a, b)) and rest.high - rest.low < span.high - span.low:
        span = rest
    return derived(operation("sub", a.width), span, a, b)


def _left_by_carry(a: Word, b: Word) -> Span | None:
    """The range of `a - ((a + c) >> k << k)`, by which arithmetic on limbs keeps them small."""
    if b.operation.name != "shl":
        return None
    carry, by = b.operands
    if by.value is None or carry.operation.name not in ("lshr", "ashr") or carry.operands[1].value != by.value:
        return None
    rounded = carry.operands[0]
    if rounded.key == a.key:
        return Span(0, (1 << by.value) - 1, 1)
    if rounded.operation.name == "add" and rounded.operands[0].key == a.key and (added := rounded.operands[1].value):
        return Span(-added, (1 << by.value) - 1 - added, 1)
    return None


def multiply(a: Word, b: Word) -> Word:
    if a.value is not None:
        if b.value is not None:
            return constant(a.width, a.value * b.value)
        a, b = b, a
    if b.value and b.value.bit_count() == 1:
        return shift_left(a, constant(a.width, b.value.bit_length() - 1))
    return derived(operation("mul", a.width), a.span.times(b.span), a, b)


def overflows(name: str, a: Word, b: Word, signed: bool) -> Word:
    """Whether the true result of add, sub or mul does not fit."""
    span = _TRUE_RANGE[name](a.signed, b.signed) if signed else _TRUE_RANGE[name](a.unsigned, b.unsigned)
    least = -1 << a.width - 1 if signed else 0
    if span.low >= least and not span.high - least >> a.width:
        return FALSE
    width = max(span.bits(signed=True), a.width + 1)
    true = BINARY[name](resize(a, width, signed), resize(b, width, signed))
    return negate(equal(true, resize(resize(true, a.width), width, signed)))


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
        name, span = "urem", Span.of(0, min(top.high, bottom.high - 1))
    else:
        name, span = "udiv", Span.of(top.low // bottom.high, top.high // max(bottom.low, 1))
    return resize(derived(operation(name, width), span, resize(a, width), resize(b, width)), a.width)


def _divide_signed(a: Word, b: Word, remainder: bool) -> Word:
    top, bottom, name = a.signed, b.signed, "srem" if remainder else "sdiv"
    if b.value == 0 or (top.low >= 0 and bottom.low >= 0):
        return _divide(a, b, remainder)
    if a.value is not None and b.value is not None:
        return constant(a.width, operation(name, a.width).apply(a.value, b.value))
    width = min(max(top.bits(signed=True) + 1, bottom.bits(signed=True)), a.width)
    most = max(top.high, -top.low)
    if remainder:
        most = min(most, max(bottom.high, -bottom.low) - 1)
    elif bottom.low > 0:
        most //= bottom.low
    result = derived(operation(name, width), Span.of(-most, most), resize(a, width), resize(b, width))
    return resize(result, a.width, signed=True)


def shift_left(a: Word, b: Word) -> Word:
    if b.value is None:
        scale = Span.of(1, 1 << min(b.unsigned.high, a.width - 1))
        return derived(operation("shl", a.width), a.span.times(scale), a, b)
    if not 0 < b.value < a.width:
        return constant(a.width, 0) if b.value else a
    if a.value is not None:
        return constant(a.width, a.value << b.value)
    low, high, step = a.span
    return derived(operation("shl", a.width), Span(low << b.value, high << b.value, step << b.value), a, b)


def shift_right(a: Word, b: Word, signed: bool = False) -> Word:
    span = a.signed if signed else a.unsigned
    if b.value == 0:
        return a
    if b.value is not None and a.value is not None:
        return constant(a.width, span.low >> b.value)
    shift = operation("ashr" if span.low < 0 else "lshr", a.width)
    if b.value is None:
        return derived(shift, Span.of(min(span.low, 0), max(span.high, 0)), a, b)
    if b.value >= a.width:
        return constant(a.width, 0)
    return derived(shift, span.shifted_right(b.value), a, b)


def bit_and(a: Word, b: Word) -> Word:
    if a.value is not None:
        if b.value is not None:
            return constant(a.width, a.value & b.value)
        a, b = b, a
    if a.width == 1:
        return both(a, b)
    if a.key == b.key or (b.value is not None and not ~b.value & _ones(a)):
        return a
    if _ALL_OR_NOTHING in (a.signed, b.signed):
        span = (b if a.signed == _ALL_OR_NOTHING else a).span.union(_ZERO)
    else:
        span = Span.of(0, min(a.unsigned.high, b.unsigned.high), max(_lowest_bit(a), _lowest_bit(b)))
    return derived(operation("and", a.width), span, a, b)


def bit_or(a: Word, b: Word) -> Word:
    if a.width == 1:
        return either(a, b)
    for word in (a, b):
        if word.value is not None and word.signed.low == -1:
            return word
    return _merge_bits("or", a, b)


def bit_xor(a: Word, b: Word) -> Word:
    if a.width == 1:
        return negate(equal(a, b))
    if a.key == b.key:
        return constant(a.width, 0)
    for word, other in ((a, b), (b, a)):
        if other.operation.name in ("xor", "and"):
            for first, second in (other.operands, other.operands[::-1]):
                if other.operation.name == "xor" and first.key == word.key:
                    return second
                # `a ^ (d & mask)` is a or a ^ d, which is how constant-time code swaps two numbers.
                if other.operation.name == "and" and first.signed == _ALL_OR_NOTHING and word.value != 0:
                    return derived(operation("xor", a.width), span_of_either(word, bit_xor(word, second)), a, b)
    return _merge_bits("xor", a, b)


def _merge_bits(name: str, a: Word, b: Word) -> Word:
    merge = operation(name, a.width)
    if a.value is not None:
        if b.value is not None:
            return constant(a.width, merge.apply(a.value, b.value))
        a, b = b, a
    if b.value == 0:
        return a
    if a.span.low < 0 or b.span.low < 0:
        half = 1 << max(a.signed.bits(signed=True), b.signed.bits(signed=True)) - 1
        return derived(merge, Span(-half, half - 1, 1), a, b)
    return derived(merge, Span.of(0, _ones(a) | _ones(b), min(_lowest_bit(a), _lowest_bit(b))), a, b)


def _ones(word: Word) -> int:
    """Every bit up to the highest that can be set."""
    return (1 << word.unsigned.high.bit_length()) - 1


def _lowest_bit(word: Word) -> int:
    """The weight of the lowest bit that can be set."""
    bits = word.unsigned.low | word.unsigned.step
    return bits & -bits or 1


BINARY: dict[str, Callable[[Word, Word], Word]] = {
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
