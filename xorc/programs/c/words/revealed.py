"""Which bits of the inputs can be read back from what is seen, by undoing operations one at a time.

A mask holds the bits of a word that are equal in any two runs that agree on the starting bits.
"""

from collections.abc import Sequence

from xorc.programs.c.words.cones import cone
from xorc.programs.c.words.operations import VARIABLE
from xorc.programs.c.words.word import Word

_MOST_VISITS = 300_000

Masks = dict[int, int]


def revealed_bits(seen: Sequence[Word]) -> tuple[int, bool]:
    """How many bits of the variables the words give away, and whether the words depend on no others.

    The variables must be free to take every value.
    """
    words = cone(seen)
    masks = {word.key: _fixed(word) for word in words} | {word.key: _ones(word) for word in seen}
    for _ in range(_MOST_VISITS // max(len(words), 1)):
        before = masks.copy()
        for word in reversed(words):
            for operand, mask in zip(word.operands, _backward(word, masks)):
                masks[operand.key] = _mask(operand, masks) | mask & _ones(operand)
        _spread_forward(words, masks)
        if masks == before:
            break
    revealed = {word.key: masks[word.key] for word in words if word.operation is VARIABLE}
    masks = {word.key: _fixed(word) for word in words} | revealed
    _spread_forward(words, masks)
    return sum(mask.bit_count() for mask in revealed.values()), all(_mask(word, masks) == _ones(word) for word in seen)


def _spread_forward(words: Sequence[Word], masks: Masks) -> None:
    for word in words:
        if word.operands:
            masks[word.key] |= _forward(word, [_mask(operand, masks) for operand in word.operands]) & _ones(word)


def _forward(word: Word, known: list[int]) -> int:
    name, bits, last = word.operation.name, word.operation.bits, word.operands[-1].value
    if all(mask == _ones(operand) for mask, operand in zip(known, word.operands)):
        return -1
    if name in ("add", "sub", "mul"):
        return _lowest(known[0] & known[1])
    if name in ("and", "or") and last is not None:
        return known[0] | (~last if name == "and" else last)
    if name in ("and", "or", "xor"):
        return known[0] & known[1]
    if name == "shl" and last is not None:
        return ~(~known[0] << last)
    if name in ("lshr", "ashr") and last is not None:
        return (_with_sign(known[0], word.width) if name == "ashr" else known[0] | ~_ones(word)) >> last
    if name == "extract":
        return known[0] >> bits
    if name in ("zext", "sext"):
        return _with_sign(known[0], bits) if name == "sext" else known[0] | -1 << bits
    return known[0] | known[1] << bits if name == "concat" else 0


def _backward(word: Word, masks: Masks) -> list[int]:
    """What the word's mask adds to those of its first operands."""
    if not word.operands:
        return []
    name, bits, last, mask = word.operation.name, word.operation.bits, word.operands[-1].value, masks[word.key]
    if name in ("xor", "add", "sub"):
        shared = [mask & _mask(other, masks) for other in reversed(word.operands)]
        return shared if name == "xor" else list(map(_lowest, shared))
    if name in ("zext", "sext", "not", "concat"):
        return [mask, mask >> bits]
    if name == "extract":
        return [mask << bits]
    if last is None:
        return []
    if name == "eq" and mask and word.operands[0].unsigned.size == 2:
        return [-1 if last in word.operands[0].unsigned[:2] else 0]
    if name == "mul" and last & 1:
        return [_lowest(mask)]
    if name in ("and", "or"):
        return [mask & (last if name == "and" else ~last)]
    return [mask >> last] if name == "shl" else [mask << last] if name in ("lshr", "ashr") else []


def _mask(word: Word, masks: Masks) -> int:
    return masks[word.key] if word.value is None else _ones(word)


def _ones(word: Word) -> int:
    return (1 << word.width) - 1


def _fixed(word: Word) -> int:
    """The top and bottom bits that its range leaves no choice of."""
    low, high, step = word.unsigned
    return (-1 << (low ^ high).bit_length() | (step & -step) - 1) & _ones(word)


def _lowest(mask: int) -> int:
    """Its bits up to the first gap."""
    return mask & ~(mask + 1)


def _with_sign(mask: int, width: int) -> int:
    return mask - (mask >> width - 1 << width)
