"""Memory as bytes for each object. A byte remembers the word that it came from, so a word is read back whole."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xorc.programs.c.machine.unknowns import Unknown
from xorc.programs.c.words.logic import choose
from xorc.programs.c.words.slices import extract, join
from xorc.programs.c.words.word import POINTER_BITS, TRUE, Word, constant

if TYPE_CHECKING:
    from xorc.programs.c.machine.core import Frame

Cell = tuple[Word | Unknown, int]
Cells = dict[int, Cell]

_ZERO: Cell = constant(8, 0), 0


@dataclass(eq=False)
class Object:
    """A variable, buffer or function. On entry it holds `initial`, then `unknown`, and zero where neither says.

    Objects with one `place` have one address, as a local has in two calls from the same function.
    `refusal` says why it cannot be used. A local lives while its `frame` runs inside its `scope`.
    """

    name: str
    size: int
    place: Hashable
    unknown: Unknown | None = None
    initial: Cells = field(default_factory=dict)
    is_constant: bool = False
    is_function: bool = False
    refusal: str | None = None
    frame: Frame | None = None
    scope: str | None = None

    def address(self, offset: int = 0) -> Word:
        return constant(POINTER_BITS, offset).pointing({(self, 0): TRUE})

    @property
    def is_alive(self) -> bool:
        if self.frame is None:
            return True
        return self.frame.is_running and (self.scope is None or self.scope in self.frame.location.scopes)


def cells_of(value: Word | Unknown, start: int = 0) -> Cells:
    size = value.size if isinstance(value, Unknown) else value.width // 8
    return {start + at: (value, at) for at in range(size)}


class Memory:
    """What has been written. Copies share each object until one of them writes to it."""

    def __init__(self, written: dict[Object, Cells] | None = None) -> None:
        self._written = written or {}
        self._owned: set[Object] = set()

    def copy(self) -> Memory:
        self._owned.clear()
        return Memory(self._written.copy())

    def read(self, target: Object, start: int, size: int) -> Word:
        return join(list(self.words(target, start, size)))

    def words(self, target: Object, start: int, size: int) -> Iterator[Word]:
        """The bytes, in the largest pieces that were written at once."""
        at, end = start, start + size
        while at < end:
            source, first = self._cell(target, at)
            length = 1
            if isinstance(source, Unknown):
                yield source.byte(first)
            else:
                while at + length < end and self._cell(target, at + length) == (source, first + length):
                    length += 1
                yield extract(source, 8 * first, 8 * length)
            at += length

    def write(self, target: Object, start: int, value: Word | Unknown) -> None:
        if target not in self._owned:
            self._owned.add(target)
            self._written[target] = self._written.get(target, {}).copy()
        self._written[target].update(cells_of(value, start))

    def release(self, target: Object) -> None:
        self._written.pop(target, None)
        self._owned.discard(target)

    def merge(self, is_ours: Word, other: Memory) -> int:
        """Take the other's content for the runs that are not ours. Returns the number of words that differed."""
        merged = 0
        for target in {**self._written, **other._written}:
            ours, theirs = self._written.get(target, {}), other._written.get(target, {})
            differing = set() if ours is theirs else {at for at, _ in ours.items() ^ theirs.items()}
            end = 0
            for at in sorted(differing):
                if at >= end:
                    longest, end = max(self._rest_of_word(target, at), other._rest_of_word(target, at)), at + 1
                    while end < at + longest and end in differing:
                        end += 1
                    word = choose(is_ours, self.read(target, at, end - at), other.read(target, at, end - at))
                    self.write(target, at, word)
                    merged += 1
        return merged

    def _cell(self, target: Object, at: int) -> Cell:
        written = self._written.get(target)
        cell = (written and written.get(at)) or target.initial.get(at)
        return cell or ((target.unknown, at) if target.unknown else _ZERO)

    def _rest_of_word(self, target: Object, at: int) -> int:
        source, first = self._cell(target, at)
        return 1 if isinstance(source, Unknown) else source.width // 8 - first
