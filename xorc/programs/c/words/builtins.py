"""The intrinsics behind the compiler's builtins for integers."""

from collections.abc import Callable
from functools import partial

from xorc.programs.c.words.arithmetic import BINARY, add, overflows, shift_left, shift_right, subtract
from xorc.programs.c.words.logic import choose, less
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import Word, constant


def _pieces(word: Word, width: int) -> list[Word]:
    return [extract(word, at, width) for at in range(0, word.width, width)]


def _count_ones(word: Word) -> Word:
    if word.width == 1:
        return word
    half = word.width // 2
    counts = _count_ones(extract(word, 0, half)), _count_ones(extract(word, half, word.width - half))
    return add(*(resize(count, word.width) for count in counts))


def _count_zeros(word: Word, _: Word, leading: bool) -> Word:
    count, bits = constant(word.width, word.width), _pieces(word, 1)
    for zeros, bit in zip(reversed(range(word.width)), bits if leading else reversed(bits)):
        count = choose(bit, constant(word.width, zeros), count)
    return count


def _funnel(high: Word, low: Word, amount: Word, left: bool) -> Word:
    """Shift the two as one word. It is a rotation if they are equal."""
    width, whole = high.width, join([low, high])
    amount = resize(BINARY["urem"](amount, constant(width, width)), 2 * width)
    return extract(shift_left(whole, amount), width, width) if left else resize(shift_right(whole, amount), width)


def _absolute(word: Word, _: Word) -> Word:
    zero = constant(word.width, 0)
    return choose(less(word, zero, signed=True), subtract(zero, word), word)


def _checked(name: str, a: Word, b: Word, signed: bool) -> tuple[Word, Word]:
    return BINARY[name](a, b), overflows(name, a, b, signed)


INTRINSICS: dict[str, Callable[..., Word | tuple[Word, ...]]] = {
    "ctpop": _count_ones,
    "ctlz": partial(_count_zeros, leading=True),
    "cttz": partial(_count_zeros, leading=False),
    "bswap": lambda word: join(_pieces(word, 8)[::-1]),
    "bitreverse": lambda word: join(_pieces(word, 1)[::-1]),
    "fshl": partial(_funnel, left=True),
    "fshr": partial(_funnel, left=False),
    "abs": _absolute,
    **{
        f"{sign}{name}.with.overflow": partial(_checked, name, signed=sign == "s")
        for sign in "su"
        for name in ("add", "sub", "mul")
    },
}
