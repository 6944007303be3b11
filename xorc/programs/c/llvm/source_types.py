"""Types as the source has them, with the names of their members."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Literal

from xorc.records import NamedTuple

Category = Literal["signed", "unsigned", "pointer", "array", "record", "function", "void"]


class Member(NamedTuple):
    """Its place is in bits, for the sake of bit-fields. An anonymous struct or union has no name."""

    name: str
    start: int
    width: int
    type: SourceType


class SourceType(NamedTuple):
    """`size` is in bytes, and 0 if the type is incomplete. `spelling` names it in C, if it is a record or a typedef.

    `target` gives what a pointer points to, or an array's element. It is put off since a struct may point to itself.
    """

    category: Category
    size: int
    spelling: str = ""
    target: Callable[[], SourceType] | None = None
    members: tuple[Member, ...] = ()
    is_union: bool = False
    is_const: bool = False

    @property
    def is_scalar(self) -> bool:
        return self.category in ("signed", "unsigned")

    @property
    def element(self) -> SourceType:
        """What has no size is taken byte by byte."""
        element = self.target() if self.target else BYTE
        return element if element.size else BYTE

    def repeated(self, size: int) -> SourceType:
        """An array of this type, with that many bytes."""
        return SourceType("array", size, target=lambda: self)

    def member(self, name: str) -> Member | None:
        return next((member for member in self.named_members() if member.name == name), None)

    def named_members(self) -> Iterator[Member]:
        for member in self.members:
            if member.name:
                yield member
            else:
                yield from (inner._replace(start=member.start + inner.start) for inner in member.type.named_members())

    def pointers(self) -> Iterator[tuple[str, int, SourceType]]:
        """Each pointer in it outside a union: the rest of its path, its offset in bytes, and its type."""
        if self.category == "pointer":
            yield "", 0, self
        elif self.category == "array":
            inner, stride = list(self.element.pointers()), self.element.size
            for index in range(self.size // stride if inner else 0):
                yield from ((f"[{index}]{path}", index * stride + at, kind) for path, at, kind in inner)
        elif not self.is_union:
            for name, start, _, member in self.members:
                for path, at, kind in member.pointers():
                    yield (name and f".{name}") + path, start // 8 + at, kind


BYTE = SourceType("unsigned", 1)
