"""Tell C from the other languages."""

import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, BinaryIO, cast

from xorc.formula.source import Source, name_of, read_blocks

_SUFFIX = re.compile(r"\.[chi](\.(gz|xz|bz2))?$", re.IGNORECASE)
_OTHER_LANGUAGE = re.compile(rb"\A\s*[(;]|^[ \t]*p[ \t]+[a-z]*cnf[ \t]+[0-9]", re.MULTILINE)
# A line of DIMACS starts with a number or a lone letter, so none of these can be one.
_SIGN_OF_C = re.compile(
    rb"^[ \t]*(#[ \t]*(include|define|if|pragma)|/\*|(static|const|char|int|unsigned|void|struct|typedef|long|short"
    rb"|_Bool|\w+_t)\b.*[({;])",
    re.MULTILINE,
)


def sniff(source: Source) -> tuple[bool, BinaryIO]:
    """Whether it is C, by its name or its content, and a stream to read in its place, since pipes cannot rewind."""
    blocks, name = read_blocks(source), name_of(source)
    head = b""
    while not head.strip() and (block := next(blocks, None)):
        head += block
    signs = _SUFFIX.search(name), _SIGN_OF_C.search(head)
    is_c = all(signs) if _OTHER_LANGUAGE.search(head) else any(signs)
    if is_c and not signs[0]:  # UVL and BIF have C's comments
        from xorc.formats.table import format_of

        is_c = format_of(head) is None
    return is_c, cast(BinaryIO, _Replay(name, chain([head], blocks)))


class _Replay(io.RawIOBase):
    def __init__(self, name: str, blocks: Iterator[bytes]) -> None:
        self.name, self._blocks, self._rest = name, blocks, memoryview(b"")

    def readinto(self, buffer: Any) -> int:
        if not self._rest:
            self._rest = memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
