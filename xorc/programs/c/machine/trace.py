"""A record of the branches, accesses and divisions that some run can make, in an order that each run keeps."""

from collections.abc import Callable, Collection, Hashable

from xorc.programs.c.findings import Kind
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.objects import Frame, Object
from xorc.programs.c.machine.state import SymbolicState
from xorc.programs.c.options import COptions, SideChannel
from xorc.programs.c.words.arithmetic import add
from xorc.programs.c.words.logic import both, choose, less
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import SECRET, TRUE, Word, constant
from xorc.records import NamedTuple

_LINE_BITS = 64
_REACH_BITS = 6
_MOST_UNSEEN = 8  # for each line; they only decide whether it gets a note

Line = tuple[str, int, Kind]


class Sink(NamedTuple):
    """Where a secret reaches a side channel. The `outcome` is a branch's test, an access's line or two operands."""

    reached: Word
    outcome: Word
    location: Location
    kind: Kind
    callers: tuple[Location, ...] = ()
    is_select: bool = False

    @property
    def line(self) -> Line:
        return self.location.file, self.location.line, self.kind


class TraceEvent(NamedTuple):
    """An access or a division. What is `seen` of it is never 0. `after` has the events that can come just before."""

    reached: Word
    seen: Word
    after: frozenset[int]


class Trace:
    """An attacker who sees the branches knows the path, so the `sinks` say it all. Any other needs the `events`.

    Events that are the same in all runs matter only once paths have parted, which `needs_fixed_events` says.
    `unseen` has what the options hide from the attacker: allowed selects, and the exact offsets of accesses.
    """

    def __init__(self, channels: Collection[SideChannel], options: COptions) -> None:
        self.is_on, self.sees_branches = bool(channels), "branches" in channels
        self.sees_addresses, self.sees_divisions = "addresses" in channels, "divisions" in channels
        self.needs_fixed_events = False
        self.sinks: list[Sink] = []
        self.events: list[TraceEvent] = []
        self.on_sink: Callable[[Sink], None] | None = None
        self.unseen: dict[Line, list[Sink]] = {}
        self._line_bytes, self._is_aligned, self._allows_select = (
            options.line_bytes,
            options.aligned,
            options.allow_select,
        )
        self._first_numbers: dict[Hashable, int] = {}
        self._next_number = 1

    def branch(self, state: SymbolicState, test: Word, frame: Frame) -> None:
        if self.is_on:
            self.needs_fixed_events = not self.sees_branches
            self._add_sink(state.guard.holds, test, frame, "branch")

    def select(self, state: SymbolicState, test: Word, frame: Frame) -> None:
        """A branch that leads to no other instructions."""
        if self.sees_branches and self._allows_select:
            self._keep_unseen(Sink(state.guard.holds, test, frame.location, "branch", is_select=True))
        elif self.sees_branches and test.value is None:
            state.paths *= 2
            self._add_sink(state.guard.holds, test, frame, "branch", is_select=True)

    def division(self, state: SymbolicState, a: Word, b: Word, frame: Frame) -> None:
        """If the dividend is an address, the object that it lies in is part of its value."""
        if not ((a.sources | b.sources) & SECRET or a.targets or self.needs_fixed_events):
            return
        operands = join([a.pointing({}), b, *(when for when in a.targets.values() if when.value is None)])
        self._add_sink(state.guard.holds, operands, frame, "division")
        self._event(state, TRUE, join([operands, constant(_LINE_BITS + 1, 1 << _LINE_BITS)]))

    def access(
        self, state: SymbolicState, targets: dict[Object, Word], offset: Word, size: int, align: int, frame: Frame
    ) -> None:
        """One event for each line that the bytes touch, or one for all if it is unknown where lines begin."""
        width = self._line_bytes
        self._keep_unseen(Sink(state.guard.holds, offset, frame.location, "address"))
        if any(self.block_bytes(target) < width for target in targets):
            places = {target: self._blocks(target, offset, size, align) for target in targets}
            self._touch(state, TRUE, targets, places, frame)
            return
        for ahead in range(0, size + width - min(align, width), width):
            touches = TRUE
            if ahead >= size:  # the bytes reach this line only if they start late enough in theirs
                touches = less(constant(64, ahead - size), resize(resize(offset, width.bit_length() - 1), 64))
            if touches.value != 0:
                start = add(offset, constant(64, ahead))
                self._touch(state, touches, targets, {each: self._numbered(each, start, []) for each in targets}, frame)

    def block_bytes(self, target: Object) -> int:
        """No line begins inside a block of this size, wherever the object lies."""
        return self._line_bytes if self._is_aligned else min(target.align, self._line_bytes)

    def _blocks(self, target: Object, offset: Word, size: int, align: int) -> Word:
        """The first block that the bytes touch, and how many more."""
        block = self.block_bytes(target)
        bits = block.bit_length() - 1
        reach = constant(_REACH_BITS, (size - 1) // block)
        if align < min(block, size):
            reach = extract(add(resize(resize(offset, bits), 64), constant(64, size - 1)), bits, _REACH_BITS)
        return self._numbered(target, offset, [reach])

    def _numbered(self, target: Object, offset: Word, more: list[Word]) -> Word:
        """A number for the block at the offset. Each object's numbers start at a round one, which saves an adder."""
        block = self.block_bytes(target)
        bits = (max(target.size - 1, 0) // block).bit_length()
        parts = [extract(offset, block.bit_length() - 1, bits)] if bits else []
        bits += sum(word.width for word in more)
        key = target.place, bits, len(more)
        if key not in self._first_numbers:
            self._first_numbers[key] = -(-self._next_number >> bits) << bits
            self._next_number = self._first_numbers[key] + (1 << bits)
        return join([*parts, *more, constant(_LINE_BITS - bits, self._first_numbers[key] >> bits)])

    def _touch(
        self, state: SymbolicState, touches: Word, targets: dict[Object, Word], places: dict[Object, Word], frame: Frame
    ) -> None:
        place = next(iter(places.values()))
        for target, when in targets.items():
            place = choose(when, places[target], place)
        self._add_sink(state.guard.holds, touches, frame, "address")
        self._add_sink(both(state.guard.holds, touches), place, frame, "address")
        self._event(state, touches, place)

    def _add_sink(self, reached: Word, outcome: Word, frame: Frame, kind: Kind, is_select: bool = False) -> None:
        if outcome.sources & SECRET:
            self.sinks.append(Sink(reached, outcome, frame.location, kind, frame.callers, is_select))
            if self.on_sink:
                self.on_sink(self.sinks[-1])

    def _keep_unseen(self, sink: Sink) -> None:
        if sink.outcome.sources & SECRET and len(kept := self.unseen.setdefault(sink.line, [])) < _MOST_UNSEEN:
            kept.append(sink)

    def _event(self, state: SymbolicState, happens: Word, seen: Word) -> None:
        if self.sees_branches:
            return
        self.needs_fixed_events |= happens.value is None
        if self.needs_fixed_events or seen.sources & SECRET:
            self.events.append(TraceEvent(both(state.guard.holds, happens), seen, state.last))
            state.last = (frozenset() if happens.value else state.last) | {len(self.events) - 1}
