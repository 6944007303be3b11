"""The symbol map: which literals hold the bits of each variable of a program, as CBMC writes it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from xorc.records import NamedTuple

Bit = int | Literal["TRUE", "FALSE", "?"]

_CONSTANTS: dict[str, Bit] = {"TRUE": "TRUE", "FALSE": "FALSE", "?": "?"}
# Few files have symbols, so these are compiled on first use.
_LITERAL = r"-?[1-9][0-9]{0,9}"
_NAME = r".#[0-9]|.::."
_SUFFIX = r"[!@#][0-9]+"
_BLASTED_CBMC = r"([^#:]*(?:%23[0-9]|%3A%3A)[^#:]*)#[12](\[\[[0-9]+\]\])?"
_ESCAPED_MARK = r"%(21|23|25|2E|3A|40|5B)"
MEMBER = re.compile(r"\[\[|\.\.")


class Symbol(NamedTuple):
    """One assignment to a program variable, such as `f::1::x!0@1#2`. Bits run from the lowest."""

    name: str
    bits: tuple[Bit, ...]

    @classmethod
    def unknown(cls, name: str, width: int) -> Symbol:
        """With bits that the formula does not hold."""
        return cls(name, (_CONSTANTS["?"],) * width)

    @property
    def spelling(self) -> str:
        """The name, or CBMC's own where that came through SMT-LIB and `blast` escaped it.

        >>> Symbol("f%3A%3Ax%233#2", ()).spelling
        'f::x#3'
        """
        if "%" not in self.name or not (match := re.fullmatch(_BLASTED_CBMC, self.name)):
            return self.name
        return unescape_marks(match[1]) + (match[2] or "")

    @property
    def path(self) -> str:
        """The name without its thread (`!`), call (`@`) and assignment (`#`) numbers."""
        return re.sub(_SUFFIX, "", self.spelling)

    @property
    def family(self) -> str:
        """What all symbols share that one bare name could mean."""
        return MEMBER.split(self.path)[0].rpartition("::")[2]

    @property
    def variables(self) -> set[int]:
        return {abs(bit) for bit in self.bits if isinstance(bit, int)}


def unescape_marks(name: str) -> str:
    """Restore the punctuation that means something in CBMC's names."""
    return re.sub(_ESCAPED_MARK, lambda match: chr(int(match[1], 16)), name)


def parse_symbol(words: Sequence[str]) -> Symbol | None:
    """The symbol that a comment's words state, if they state one.

    >>> parse_symbol(["f::x#2", "3", "-4", "FALSE"])
    Symbol(name='f::x#2', bits=(3, -4, 'FALSE'))
    """
    if len(words) == 2 and re.search(_NAME, words[1]):  # older CBMC puts a lone bit first
        words = words[::-1]
    if len(words) < 2 or not re.search(_NAME, words[0]):
        return None
    if not all(word in _CONSTANTS or re.fullmatch(_LITERAL, word) for word in words[1:]):
        return None
    return Symbol(words[0], tuple(_CONSTANTS.get(word) or int(word) for word in words[1:]))


def map_symbols(symbols: Iterable[Symbol], image: Callable[[int], Bit | None]) -> tuple[Symbol, ...]:
    """Rewrite each literal. A literal with no image takes its symbol's whole family with it.

    Keeping the rest of a family would make a bare name mean an earlier assignment, or part of an array.
    """
    kept, lost = [], set()
    for symbol in symbols:
        images = [image(bit) if isinstance(bit, int) else bit for bit in symbol.bits]
        bits = tuple(bit for bit in images if bit is not None)
        if len(bits) == len(images):
            kept.append(Symbol(symbol.name, bits))
        else:
            lost.add(symbol.family)
    return tuple(symbol for symbol in kept if symbol.family not in lost)
