"""Memory as bytes for each object. A byte remembers the word that it came from, so a word is read back whole."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.unknowns import Cell, Cells, SymbolicBytes, cells_of
from xorc.programs.c.words.logic import choose
from xorc.programs.c.words.slices import extract, join
from xorc.programs.c.words.word import Word, constant

_NOTHING: Cells = {}


class Memory:
    """What has been written. Copies share each object until one of them writes to it."""

    def __init__(self, written: dict[Object, Cells] | None = None) -> None:
        self._written = written or {}
        self._owned: set[Object] = set()

    def copy(self) -> Memory:
        self._owned.clear()
        return Memory(self._written.copy())

    def cells(self, target: Object, start: int, size: int) -> list[Cell]:
        written = self._written.get(target, _NOTHING).get
        return [written(at) or target.on_entry(at) for at in range(start, start + size)]

    def read(self, target: Object, start: int, size: int) -> Word:
        cells = self.cells(target, start, size)
        source = cells[0][0]
        if isinstance(source, Word) and source.width == 8 * size and cells == [(source, at) for at in range(size)]:
            return source
        if isinstance(source, Word) and source.value == 0 and not source.targets and cells.count(cells[0]) == size:
            return constant(8 * size, 0)  # as memset leaves it
        return join(list(_pieces(cells)))

    def write(self, target: Object, start: int, value: Word | SymbolicBytes) -> None:
        self._own(target).update(cells_of(value, start))

    def write_cells(self, target: Object, start: int, cells: Sequence[Cell]) -> None:
        self._own(target).update(enumerate(cells, start))

    def note_read(self, target: Object, places: range, location: Location) -> None:
        if first_reads := target.first_reads:
            written = self._written.get(target, _NOTHING)
            for at in places:
                if at not in written or at in first_reads.mixed:
                    first_reads.reads.setdefault(at, location)

    def release(self, target: Object) -> None:
        self._written.pop(target, None)
        self._owned.discard(target)

    def merge(self, is_ours: Word, other: Memory) -> int:
        """Take the other's content for the runs that are not ours. Returns the number of words that differed."""
        merged = 0
        for target in {**self._written, **other._written}:
            ours, theirs = self._written.get(target, _NOTHING), other._written.get(target, _NOTHING)
            if ours is theirs:
                continue
            if target.first_reads:
                target.first_reads.mixed |= ours.keys() ^ theirs.keys()
            differing, end = {at for at, _ in ours.items() ^ theirs.items()}, 0
            for at in sorted(differing):
                if at >= end:
                    longest, end = max(self._rest_of_word(target, at), other._rest_of_word(target, at)), at + 1
                    while end < at + longest and end in differing:
                        end += 1
                    word = choose(is_ours, self.read(target, at, end - at), other.read(target, at, end - at))
                    self.write(target, at, word)
                    merged += 1
        return merged

    def _own(self, target: Object) -> Cells:
        if target not in self._owned:
            self._owned.add(target)
            self._written[target] = self._written.get(target, _NOTHING).copy()
        return self._written[target]

    def _rest_of_word(self, target: Object, at: int) -> int:
        ((source, first),) = self.cells(target, at, 1)
        return 1 if isinstance(source, SymbolicBytes) else source.width // 8 - first


def _pieces(cells: list[Cell]) -> Iterator[Word]:
    """The bytes, in the largest pieces that were written at once."""
    at = 0
    while at < len(cells):
        (source, first), length = cells[at], 1
        if isinstance(source, SymbolicBytes):
            yield source.byte(first)
        else:
            while at + length < len(cells) and cells[at + length] == (source, first + length):
                length += 1
            yield extract(source, 8 * first, 8 * length)
        at += length
