"""The intrinsics behind the compiler's builtins for integers."""

from collections.abc import Callable
from functools import partial

from xorc.programs.c.words.arithmetic import BINARY, add, overflows, shift_left, shift_right, subtract
from xorc.programs.c.words.logic import choose, less
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import Word, constant

Selection = tuple[Word, Word, Word]
"""A test, and the result if it holds and if not."""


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
    width = high.width
    if amount.value is not None:
        by = amount.value % width
        if not by:
            return high if left else low
        kept = width - by if left else by
        return join([extract(low, kept, width - kept), extract(high, 0, kept)])
    whole = join([low, high])
    amount = resize(BINARY["urem"](amount, constant(width, width)), 2 * width)
    return extract(shift_left(whole, amount), width, width) if left else resize(shift_right(whole, amount), width)


def _absolute(word: Word, _: Word) -> Selection:
    zero = constant(word.width, 0)
    return less(word, zero, signed=True), subtract(zero, word), word


def _extreme(a: Word, b: Word, signed: bool, is_least: bool) -> Selection:
    return (less(a, b, signed), a, b) if is_least else (less(b, a, signed), a, b)


def _saturated(name: str, a: Word, b: Word, signed: bool) -> Selection:
    limit = constant(a.width, -(name == "add"))
    if signed:
        least = 1 << a.width - 1
        limit = choose(extract(a, a.width - 1, 1), constant(a.width, least), constant(a.width, least - 1))
    return overflows(name, a, b, signed), limit, BINARY[name](a, b)


def three_way(a: Word, b: Word, width: int, signed: bool) -> Word:
    return subtract(resize(less(b, a, signed), width), resize(less(a, b, signed), width))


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
    **{
        f"{sign}{name}.with.overflow": partial(_checked, name, signed=sign == "s")
        for sign in "su"
        for name in ("add", "sub", "mul")
    },
}

SELECTIONS: dict[str, Callable[..., Selection]] = {
    "abs": _absolute,
    **{
        f"{sign}{name}": partial(_extreme, signed=sign == "s", is_least=name == "min")
        for sign in "su"
        for name in ("min", "max")
    },
    **{f"{sign}{name}.sat": partial(_saturated, name, signed=sign == "s") for sign in "su" for name in ("add", "sub")},
}
"""The intrinsics that the optimiser makes of a `select`, and that the back end turns into one again."""
