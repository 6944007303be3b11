"""Cut, join and widen words. The pieces of an address remember it, so that it can be copied byte by byte."""

from collections.abc import Sequence

from xorc.programs.c.words.logic import both, either, negate
from xorc.programs.c.words.operations import operation
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import FALSE, Target, Targets, Word, constant, derived


def extract(word: Word, low: int, width: int) -> Word:
    if width == word.width:
        return word
    bits = _extract_bits(word, low, width) if word.value is None else constant(width, word.value >> low)
    if not (word.targets or bits.targets):
        return bits
    return bits.pointing({(target, at + low): when for (target, at), when in word.targets.items()})


def resize(word: Word, width: int, signed: bool = False) -> Word:
    """Truncates or extends. A word that grows must be no address."""
    if width <= word.width:
        return extract(word, 0, width)
    span = word.signed if signed else word.unsigned
    if word.value is not None:
        return constant(width, span.low)
    return derived(operation("sext" if span.low < 0 else "zext", width, word.width), span, word)


def join(parts: Sequence[Word]) -> Word:
    """The first part gets the lowest bits."""
    if len(parts) == 1:
        return parts[0]
    low, high = join(parts[: len(parts) // 2]), join(parts[len(parts) // 2 :])
    bits = _join_bits(low, high)
    return bits.pointing(_joined_targets(low, high) if low.targets or high.targets else {})


def varying_bits(word: Word) -> Word | None:
    """The word without the top and bottom bits that its range fixes, or None if it is constant."""
    if word.value is not None:
        return None
    span = word.span
    lowest = (span.step & -span.step).bit_length() - 1
    top = span.bits(signed=True) if span.low < 0 <= span.high else (span.low ^ span.high).bit_length()
    return extract(word, lowest, top - lowest)


def _extract_bits(word: Word, low: int, width: int) -> Word:
    """It looks through joins, so that a public member of a struct stays public beside a secret one."""
    name, bits = word.operation.name, word.operation.bits
    if name == "extract":
        return extract(word.operands[0], bits + low, width)
    if name in ("zext", "sext", "concat") and low + width <= bits:
        return extract(word.operands[0], low, width)
    if name == "concat" and low >= bits:
        return extract(word.operands[1], low - bits, width)
    return derived(operation("extract", width, low), word.span.shifted_right(low) if low else word.span, word)


def _join_bits(low: Word, high: Word) -> Word:
    width = low.width + high.width
    if low.value is not None and high.value is not None:
        return constant(width, high.value << low.width | low.value)
    if low.operation.name == high.operation.name == "extract":
        whole, start = low.operands[0], low.operation.bits
        if whole.key == high.operands[0].key and high.operation.bits == start + low.width:
            return extract(whole, start, width)
    span = high.span.times(Span(1 << low.width, 1 << low.width, 0)).plus(low.unsigned)
    return derived(operation("concat", width, low.width), span, low, high)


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
