"""A compact list of clauses."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

_SLICE = 1 << 18


class Clauses:
    """Clauses as one array of literals, each clause ended by 0. Never changed once built.

    Four bytes a literal is a twentieth of what nested lists take, and solvers load it in bulk.

    >>> list(Clauses.of([[1, -2], [3]]))
    [[1, -2], [3]]
    """

    def __init__(self, flat: array[int] | None = None) -> None:
        self.flat = array("i") if flat is None else flat

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> Clauses:
        flat: list[int] = []
        for clause in clauses:
            flat += clause
            flat.append(0)
        return cls(array("i", flat))

    def slices(self) -> Iterator[array[int]]:
        """Runs of whole clauses, short enough to expand into Python objects."""
        start = 0
        while start < len(self.flat):
            end = self.flat.index(0, min(start + _SLICE, len(self.flat) - 1)) + 1
            yield self.flat[start:end]
            start = end

    @property
    def shared(self) -> Iterable[list[int]]:
        """The clauses as lists that nobody may change, so that each solver need not make its own."""
        return self if len(self.flat) > _SLICE else self._lists

    @cached_property
    def _lists(self) -> list[list[int]]:
        return list(self)

    def renamed(self, literals: Mapping[int, int]) -> Clauses:
        """Replace each literal by its image. The mapping must send 0 to 0."""
        return Clauses(array("i", map(literals.__getitem__, self.flat)))

    @cached_property
    def mentioned(self) -> frozenset[int]:
        return frozenset(map(abs, set(self.flat))) - {0}

    @cached_property
    def has_empty(self) -> bool:
        raw, pair, size = self.flat.tobytes(), bytes(2 * self.flat.itemsize), self.flat.itemsize
        at = raw.find(pair)
        while at > 0 and at % size:
            at = raw.find(pair, at + size - at % size)
        return at >= 0 or self.flat[:1].tolist() == [0]

    @cached_property
    def _length(self) -> int:
        return sum(run.count(0) for run in self.slices())

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[list[int]]:
        for run in self.slices():
            literals, start = run.tolist(), 0
            while start < len(literals):
                end = literals.index(0, start)
                yield literals[start:end]
                start = end + 1

    def __reduce__(self) -> tuple[type[Clauses], tuple[array[int]]]:
        return Clauses, (self.flat,)

    def __add__(self, other: Clauses) -> Clauses:
        return Clauses(self.flat + other.flat)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Clauses) and self.flat == other.flat

    def __hash__(self) -> int:
        return hash(self.flat.tobytes())

    def __repr__(self) -> str:
        return f"<{len(self)} clauses>"
