"""What addresses point into, and the calls that locals belong to."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.unknowns import Cell, Cells, SymbolicBytes
from xorc.programs.c.words.word import POINTER_BITS, TRUE, Addressable, Word, constant

_ZERO: Cell = constant(8, 0), 0


@dataclass(eq=False)
class Frame:
    """One call. Calls made through the same chain of functions have the same `stack`.

    `callers` has the lines of the calls that are under way, the outermost first.
    """

    stack: int
    location: Location
    callers: tuple[Location, ...] = ()
    objects: list[Object] = field(default_factory=list)
    is_running: bool = True


@dataclass(eq=False)
class FirstReads:
    """Notes where a run may first read what an object held on entry.

    `mixed` has the bytes that only some runs have overwritten.
    """

    reads: dict[int, Location] = field(default_factory=dict)
    mixed: set[int] = field(default_factory=set)


@dataclass(eq=False)
class Object(Addressable):
    """A variable, buffer or function. On entry it holds `initial`, then `unknown`, and zero where neither says.

    Objects with one `place` have one address, as a local has in two calls from the same function.
    `refusal` says why it cannot be used. A local lives while its `frame` runs inside its `scope`, and an allocation
    until the byte of `freed` is set. A pointer that is part of a secret, and has no buffer, points to a `stand_in`.
    """

    name: str
    size: int
    place: Hashable
    align: int = 1
    unknown: SymbolicBytes | None = None
    initial: Cells = field(default_factory=dict)
    is_constant: bool = False
    is_function: bool = False
    is_argument: bool = False
    is_stand_in: bool = False
    refusal: str | None = None
    frame: Frame | None = None
    scope: str | None = None
    freed: Object | None = None
    first_reads: FirstReads | None = None
    addresses: dict[int, Word] = field(default_factory=dict)

    def address(self, offset: int = 0) -> Word:
        if offset not in self.addresses:
            self.addresses[offset] = constant(POINTER_BITS, offset).pointing({(self, 0): TRUE})
        return self.addresses[offset]

    def on_entry(self, at: int) -> Cell:
        return self.initial.get(at) or ((self.unknown, at) if self.unknown else _ZERO)

    @property
    def is_in_scope(self) -> bool:
        if self.frame is None:
            return True
        return self.frame.is_running and (self.scope is None or self.scope in self.frame.location.scopes)
