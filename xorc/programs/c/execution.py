"""Run the entry function on all its inputs at once, and read its outputs."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from xorc.errors import InputError
from xorc.programs.c.entry import EntryPoint, Parameter
from xorc.programs.c.inputs import InputSetup
from xorc.programs.c.llvm.registers import RETURNED
from xorc.programs.c.machine.addresses import objects_of
from xorc.programs.c.machine.calls import CallStack
from xorc.programs.c.machine.core import Machine, MachineMode, SplitOnKnown, Unreachable
from xorc.programs.c.machine.externals import unpacked
from xorc.programs.c.machine.locals import new_local
from xorc.programs.c.machine.memory import Memory
from xorc.programs.c.machine.objects import Frame, Object
from xorc.programs.c.machine.state import SymbolicState, Value, as_word
from xorc.programs.c.machine.trace import Sink
from xorc.programs.c.paths import Path
from xorc.programs.c.places import Place
from xorc.programs.c.query import LeakQuery
from xorc.programs.c.words.cones import own_sources
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import FALSE, SECRET, TRUE, Word


class Execution:
    """One symbolic run of the entry, with `fixed` values for some known numbers.

    Afterwards it has the `outputs` that the attacker sees, and the `known_outputs` that are public.
    """

    def __init__(
        self,
        entry: EntryPoint,
        query: LeakQuery,
        mode: MachineMode,
        fixed: Mapping[str, int],
        frees_public: bool = False,
    ) -> None:
        self.entry, self._code = entry, entry.optimised if entry.optimised and mode.is_optimised else entry.source
        self.machine = Machine(self._code.program, query.options, mode, entry.location)
        self.setup = InputSetup(self.machine, entry, self._code, query, fixed, frees_public)
        self.calls, self.end = CallStack(self.machine), SymbolicState()
        self._seen = {name: self._output(path) for name, path in query.outputs.items()}
        self.fixed, self.has_returned = fixed, False
        self.outputs: dict[str, Word] = {}
        self.known_outputs: dict[str, Word] = {}
        buffers = [place for place in self.setup.known if place.name in mode.known_at_end]
        self.known_at_end = [*self.setup.known_results, *buffers]

    def run(self) -> None:
        """Sets `has_returned` unless no run returns. The faults that are pending remain to be refuted."""
        machine, function = self.machine, self._code.function
        arguments = [value for parameter in self.entry.parameters for value in self._arguments(parameter)]
        filled = next((slot.filled for slot in function.slots if slot.filled), None)
        result = new_local(machine, RETURNED, filled.size, filled.align) if filled else None
        with suppress(Unreachable):
            self.end, frame = self.calls.run(
                SymbolicState(), function, [result.address(), *arguments] if result else arguments
            )
            self._keep_result(result, frame)
            self.outputs = {name: self._content(place) for name, place in self._seen.items()}
            self.known_outputs = {place.name: self._content(place) for place in self.known_at_end}
            self.has_returned = True

    @property
    def output_sinks(self) -> list[Sink]:
        """The outputs that a secret goes into, as if the entry branched on each."""
        words = [word for word in self.outputs.values() if word.sources & SECRET]
        return [Sink(TRUE, word, self.entry.location, "branch") for word in words]

    def is_written(self, place: Place) -> bool:
        first = [place.holder.on_entry(at) for at in place.bytes]
        return self.end.memory.cells(place.holder, place.bytes.start, len(place.bytes)) != first

    def _output(self, path: Path) -> Place:
        places = self.setup.places
        place = places.content(path, "--output")
        if any(place.holder is parameter.holder for parameter in places.parameters.values()):
            raise InputError(places.why_unknown(path, "--output"))
        return place

    def _arguments(self, parameter: Parameter) -> list[Value]:
        holder, slots = self.setup.places.parameters[parameter.name].holder, parameter.slots
        if slots[0].copied:
            return [holder.address()]
        return [unpacked(Memory().read(holder, 8 * at, slot.type.size), slot.type) for at, slot in enumerate(slots)]

    def _keep_result(self, filled: Object | None, frame: Frame) -> None:
        """A struct is read from memory if it can be, since the registers that carry it may leave its padding out."""
        result, memory, value = self.setup.places.result, self.end.memory, self.end.take_result()
        if result.type.category == "record" and not self.machine.mode.is_optimised:
            filled = filled or next((each for each in frame.objects if each.place == (frame.stack, RETURNED)), None)
        if filled:
            memory.write_cells(result.holder, 0, memory.cells(filled, 0, filled.size))
            return
        for at, word in enumerate(map(as_word, value if isinstance(value, tuple) else [value])):
            memory.write(result.holder, 8 * at, resize(word, (word.width + 7) // 8 * 8))

    def _content(self, place: Place) -> Word:
        """The place's bits at the end. Addresses differ if their objects do, so each possible object adds a bit."""
        self.machine.spend(len(place.bytes))
        words = [self.end.memory.read(place.holder, at, min(8, place.bytes.stop - at)) for at in place.bytes[::8]]
        if not words:
            return FALSE
        objects = [
            when for word in words for when in objects_of(self.machine, self.end, _without_stand_ins(word)).values()
        ]
        return join([extract(join([word.pointing({}) for word in words]), place.start % 8, place.width), *objects])


def split_executions(
    entry: EntryPoint, query: LeakQuery, mode: MachineMode, most: int, start: Callable[[Execution], None]
) -> Iterator[Execution]:
    """Runs one execution, or one for each value of the known numbers that decide its path, up to `most`.

    `start` gets each execution before it runs.
    """
    waiting: list[tuple[dict[str, int], int]] = [({}, most)]
    while waiting:
        fixed, room = waiting.pop()
        execution = Execution(entry, query, mode, fixed)
        numbers = {name: number for name, number in execution.setup.numbers.items() if number.span.size <= room}
        execution.machine.splittable = sum({own_sources(number.word) for number in numbers.values()})
        start(execution)
        try:
            execution.run()
        except SplitOnKnown as split:
            name, (_, span) = next(item for item in numbers.items() if own_sources(item[1].word) & split.sources)
            waiting += [(fixed | {name: value}, room // span.size) for value in range(span.high, span.low - 1, -1)]
        else:
            yield execution


def _without_stand_ins(word: Word) -> Word:
    """A pointer that is part of a secret has no object, so only its bits are seen."""
    targets = word.targets.items()
    return word.pointing(
        {key: when for key, when in targets if not (isinstance(key[0], Object) and key[0].is_stand_in)}
    )
