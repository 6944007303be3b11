"""The inputs that have no fixed value: secrets, uninitialised memory, and those that the attacker knows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from random import Random

from xorc.programs.c.findings import Inputs
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.words.arithmetic import add
from xorc.programs.c.words.cones import Run, cone
from xorc.programs.c.words.logic import less
from xorc.programs.c.words.operations import operation
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import KNOWN, SAMPLES, SECRET, TRUE, UNINITIALISED, Word, constant, derived, variable
from xorc.records import NamedTuple

SAMPLE_GROUPS = (0, 0, 0, 0, 1, 1, 2, 2)
"""The group of each sample. A group agrees on the known inputs, and samples 2k and 2k + 1 share a group."""

_SOURCE_BITS = 8191  # further variables share a bit with earlier ones, which loses only precision


class SymbolicBytes:
    """Bytes of any value. Each becomes a variable when it is first read."""

    def __init__(self, name: str, size: int, location: Location, variable: Callable[[SymbolicBytes], Word]) -> None:
        self.name, self.size, self.location, self._variable = name, size, location, variable
        self.read: dict[int, Word] = {}

    def byte(self, at: int) -> Word:
        if at not in self.read:
            self.read[at] = self._variable(self)
        return self.read[at]

    def whole(self) -> Word:
        return join([self.byte(at) for at in range(self.size)])


Cell = tuple[Word | SymbolicBytes, int]
"""One byte of a word, or of unknown bytes."""
Cells = dict[int, Cell]


def cells_of(value: Word | SymbolicBytes, start: int = 0) -> Cells:
    size = value.size if isinstance(value, SymbolicBytes) else value.width // 8
    return {start + at: (value, at) for at in range(size)}


def byte_of(cell: Cell) -> Word:
    source, at = cell
    return source.byte(at) if isinstance(source, SymbolicBytes) else extract(source, 8 * at, 8)


class Input(NamedTuple):
    """An input of the runs in which `when` holds. `given` has the bytes of a buffer that flags have replaced."""

    value: Word | SymbolicBytes
    is_signed: bool = False
    is_secret: bool = True
    given: Cells | None = None
    when: Word = TRUE
    function: str | None = None

    def shown(self, run: Run) -> int | bytes:
        if isinstance(self.value, SymbolicBytes):
            return _bytes_in(run, self.value, self.given or {})
        number, width = run.value(self.value), self.value.width
        return number - (number >> width - 1 << width) if self.is_signed else number


class Unknowns:
    def __init__(self) -> None:
        self.inputs: dict[str, Input] = {}
        self.bits: Counter[int] = Counter()
        """How many there are of SECRET, KNOWN and UNINITIALISED bits."""
        self._owners: dict[int, SymbolicBytes] = {}
        self._calls: Counter[str] = Counter()
        self._random, self._variables = Random(0), 0

    def secret(self, width: int, sources: int = 0) -> Word:
        self.bits[sources or SECRET] += width
        samples = [0, (1 << width) - 1, *(self._random.getrandbits(width) for _ in range(SAMPLES - 2))]
        return variable(width, samples, SECRET | (sources or self._new_source()))

    def secret_within(self, width: int, span: Span) -> Word:
        """A secret in the span. It is made from a variable that may take every value, as the bounds on counts need."""
        room = span.high - span.low
        above = self.secret(max(room.bit_length(), 1))
        if room + 1 < 1 << above.width:
            most = constant(above.width, room)
            above = derived(operation("ite", above.width), Span.of(0, room), less(above, most), above, most)
        return add(resize(above, width), constant(width, span.low))

    def known(self, width: int, span: Span | None = None) -> Word:
        self.bits[KNOWN] += width
        low, high, _ = span or (0, (1 << width) - 1, 1)
        values = self._random.randint(low, high), low, high
        samples = [values[group] % (1 << width) for group in SAMPLE_GROUPS]
        return variable(width, samples, KNOWN | self._new_source(), span)

    def buffer(self, name: str, size: int, location: Location, is_known: bool = False) -> SymbolicBytes:
        return SymbolicBytes(name, size, location, lambda _: self.known(8) if is_known else self.secret(8))

    def uninitialised(self, name: str, size: int, location: Location) -> SymbolicBytes:
        return SymbolicBytes(name, size, location, self._uninitialised_byte)

    def add_result(self, function: str, value: Word | SymbolicBytes, when: Word) -> None:
        self._calls[function] += 1
        self.inputs[f"{function}.{self._calls[function]}"] = Input(value, when=when, function=function)

    def uninitialised_in(self, words: Iterable[Word]) -> list[SymbolicBytes]:
        """The uninitialised memory that the words mention."""
        parts = cone(words, lambda word: word.sources & UNINITIALISED)
        return list(dict.fromkeys(self._owners[word.key] for word in parts if word.key in self._owners))

    def shown(self, run: Run, uninitialised: Sequence[SymbolicBytes]) -> Inputs:
        """The inputs of a run. Calls are numbered as this run makes them, and buffers that none reads are left out."""
        inputs: dict[str, int | bytes] = {}
        seen: Counter[str] = Counter()
        for name, each in self.inputs.items():
            if run.value(each.when) and (isinstance(each.value, Word) or each.value.read or len(self.inputs) == 1):
                if each.function:
                    seen[each.function] += 1
                inputs[f"{each.function}.{seen[each.function]}" if each.function else name] = each.shown(run)
        for unknown in uninitialised:
            seen[name := f"uninitialised({unknown.name})"] += 1
            inputs[f"{name}.{seen[name]}" if seen[name] > 1 else name] = _bytes_in(run, unknown, {})
        return inputs

    def _new_source(self) -> int:
        self._variables += 1
        return 2 * UNINITIALISED << self._variables % _SOURCE_BITS

    def _uninitialised_byte(self, owner: SymbolicBytes) -> Word:
        byte = self.secret(8, UNINITIALISED)
        self._owners[byte.key] = owner
        return byte


def _bytes_in(run: Run, unknown: SymbolicBytes, given: Cells) -> bytes:
    def value(source: Word | SymbolicBytes, at: int) -> int:
        if isinstance(source, Word):
            return run.value(source) >> 8 * at & 255
        return run.value(source.read[at]) if at in source.read else 0

    return bytes(value(*given.get(at, (unknown, at))) for at in range(unknown.size))
