"""Cut, join and widen words. The pieces of an address remember it, so that it can be copied byte by byte."""

from collections.abc import Sequence

import z3

from xorc.programs.c.words.logic import both, either, negate
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import FALSE, Target, Targets, Word, constant, symbolic


def extract(word: Word, low: int, width: int) -> Word:
    if width == word.width:
        return word
    if word.value is not None:
        bits = constant(width, word.value >> low)
    else:
        bits = symbolic(z3.Extract(low + width - 1, low, word.term), word.span.shifted_right(low))
    return bits.pointing({(target, at + low): when for (target, at), when in word.targets.items()})


def resize(word: Word, width: int, signed: bool = False) -> Word:
    """Of a word that is no address, if it grows."""
    if width <= word.width:
        return extract(word, 0, width)
    span = word.signed if signed else word.unsigned
    if word.value is not None:
        return constant(width, span.low)
    return symbolic((z3.SignExt if signed else z3.ZeroExt)(width - word.width, word.term), span)


def join(parts: Sequence[Word]) -> Word:
    """The first part gets the lowest bits."""
    if len(parts) == 1:
        return parts[0]
    low, high = join(parts[: len(parts) // 2]), join(parts[len(parts) // 2 :])
    if low.value is not None and high.value is not None:
        bits = constant(low.width + high.width, high.value << low.width | low.value)
    else:
        scale = Span(1 << low.width, 1 << low.width, 0)
        bits = symbolic(z3.Concat(high.term, low.term), high.span.times(scale).plus(low.unsigned))
    return bits.pointing(_joined_targets(low, high)) if low.targets or high.targets else bits


def varying_bits(word: Word) -> Word | None:
    """The word without the top and bottom bits that its range fixes, or None if it is constant."""
    if word.value is not None:
        return None
    span = word.span
    lowest = (span.step & -span.step).bit_length() - 1
    top = span.bits(signed=True) if span.low < 0 <= span.high else (span.low ^ span.high).bit_length()
    return extract(word, lowest, top - lowest)


def _joined_targets(low: Word, high: Word) -> Targets:
    if {(target, at + low.width): when for (target, at), when in low.targets.items()} == high.targets:
        return low.targets
    matched: dict[Target, Word] = {
        (target, at): both(when, high.targets.get((target, at + low.width), FALSE))
        for (target, at), when in low.targets.items()
        if target is not None
    }
    matched[None, 0] = both(either(*low.targets.values(), *high.targets.values()), negate(either(*matched.values())))
    return {target: when for target, when in matched.items() if when.value != 0}
