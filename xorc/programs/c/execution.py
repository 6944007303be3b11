"""Run the entry function on all its inputs at once, and read its outputs."""

from collections.abc import Mapping

from xorc.errors import InputError
from xorc.programs.c.entry import Entry, Parameter
from xorc.programs.c.inputs import Filling
from xorc.programs.c.llvm.registers import RETURNED
from xorc.programs.c.machine.addresses import objects_of
from xorc.programs.c.machine.calls import Calls
from xorc.programs.c.machine.core import Machine, Mode, Unreachable
from xorc.programs.c.machine.externals import unpacked
from xorc.programs.c.machine.locals import new_local
from xorc.programs.c.machine.memory import Memory
from xorc.programs.c.machine.objects import Frame, Object
from xorc.programs.c.machine.state import State, Value, as_word
from xorc.programs.c.machine.trace import Choice
from xorc.programs.c.paths import Path
from xorc.programs.c.places import Place
from xorc.programs.c.request import Request
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import FALSE, SECRET, TRUE, Word


class Execution:
    """Once it has run, it has the `outputs` that the attacker sees, and the `known_outputs` that are public."""

    def __init__(
        self, entry: Entry, request: Request, mode: Mode, fixed: Mapping[str, int], frees_public: bool = False
    ) -> None:
        self.entry, self._code = entry, entry.optimised if entry.optimised and mode.is_optimised else entry.source
        self.machine = Machine(self._code.program, request.options, mode, entry.location)
        self.filling = Filling(self.machine, entry, self._code, request, fixed, frees_public)
        self.calls, self.end = Calls(self.machine), State()
        self._seen = {name: self._output(path) for name, path in request.outputs.items()}
        self.outputs: dict[str, Word] = {}
        self.known_outputs: dict[str, Word] = {}
        buffers = [place for place in self.filling.known if place.name in mode.known_at_end]
        self.known_at_end = [*self.filling.known_results, *buffers]

    def run(self) -> bool:
        """False if no run comes to the end. The faults that are pending remain to be refuted."""
        machine, function = self.machine, self._code.function
        arguments = [value for parameter in self.entry.parameters for value in self._arguments(parameter)]
        filled = next((slot.filled for slot in function.slots if slot.filled), None)
        result = new_local(machine, RETURNED, filled.size, filled.align) if filled else None
        try:
            self.end, frame = self.calls.run(State(), function, [result.address(), *arguments] if result else arguments)
            self._keep_result(result, frame)
            self.outputs = {name: self._content(place) for name, place in self._seen.items()}
            self.known_outputs = {place.name: self._content(place) for place in self.known_at_end}
        except Unreachable:
            return False
        return True

    @property
    def output_choices(self) -> list[Choice]:
        """The outputs that a secret goes into, as if the entry branched on each."""
        words = [word for word in self.outputs.values() if word.sources & SECRET]
        return [Choice(TRUE, word, self.entry.location, "branch") for word in words]

    def is_written(self, place: Place) -> bool:
        first = [place.holder.on_entry(at) for at in place.bytes]
        return self.end.memory.cells(place.holder, place.bytes.start, len(place.bytes)) != first

    def _output(self, path: Path) -> Place:
        places = self.filling.places
        place = places.content(path, "--output")
        if any(place.holder is parameter.holder for parameter in places.parameters.values()):
            raise InputError(places.why_unknown(path, "--output"))
        return place

    def _arguments(self, parameter: Parameter) -> list[Value]:
        holder, slots = self.filling.places.parameters[parameter.name].holder, parameter.slots
        if slots[0].copied:
            return [holder.address()]
        return [unpacked(Memory().read(holder, 8 * at, slot.type.size), slot.type) for at, slot in enumerate(slots)]

    def _keep_result(self, filled: Object | None, frame: Frame) -> None:
        """A struct is read from memory if it can be, since the registers that carry it may leave its padding out."""
        result, memory, value = self.filling.places.result, self.end.memory, self.end.take_result()
        if result.type.category == "record" and not self.machine.mode.is_optimised:
            filled = filled or next((each for each in frame.objects if each.place == (frame.stack, RETURNED)), None)
        if filled:
            memory.write_cells(result.holder, 0, memory.cells(filled, 0, filled.size))
            return
        for at, word in enumerate(map(as_word, value if isinstance(value, tuple) else [value])):
            memory.write(result.holder, 8 * at, resize(word, (word.width + 7) // 8 * 8))

    def _content(self, place: Place) -> Word:
        """Two addresses differ if their objects do, so each object that an output can point into adds a bit."""
        self.machine.spend(len(place.bytes))
        words = [self.end.memory.read(place.holder, at, min(8, place.bytes.stop - at)) for at in place.bytes[::8]]
        if not words:
            return FALSE
        objects = [when for word in words for when in objects_of(self.machine, self.end, _real(word)).values()]
        return join([extract(join([word.pointing({}) for word in words]), place.start % 8, place.width), *objects])


def _real(word: Word) -> Word:
    """A pointer that is part of a secret is only its bits."""
    targets = word.targets.items()
    return word.pointing(
        {key: when for key, when in targets if not (isinstance(key[0], Object) and key[0].is_stand_in)}
    )
