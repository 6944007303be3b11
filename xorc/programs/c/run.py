"""Run the entry function on its secrets and public inputs, and read its outputs."""

from collections.abc import Sequence

from xorc.errors import InputError, UnsatisfiableError
from xorc.programs.c.entry import Entry, Parameter, listing
from xorc.programs.c.findings import spell
from xorc.programs.c.llvm.types import Integer
from xorc.programs.c.machine.addresses import objects_of
from xorc.programs.c.machine.calls import Calls
from xorc.programs.c.machine.core import Frame, Machine, Unreachable
from xorc.programs.c.machine.externals import unpacked
from xorc.programs.c.machine.library import RESULT
from xorc.programs.c.machine.memory import Object, cells_of
from xorc.programs.c.machine.state import State, Value, as_word
from xorc.programs.c.machine.steps import RETURNED, allocate
from xorc.programs.c.machine.unknowns import Secret, Unknown
from xorc.programs.c.options import COptions, Public
from xorc.programs.c.words.slices import join
from xorc.programs.c.words.word import Word, constant


class Run:
    """All runs at once. Making it proves that none of them has a fault."""

    def __init__(
        self, entry: Entry, outputs: Sequence[str], public: Sequence[tuple[str, Public]], options: COptions
    ) -> None:
        self._entry = entry
        self.machine = machine = Machine(entry.module, options, entry.function.location)
        self._public = _without_repeats(public)
        self._buffers: dict[str, Object] = {}
        arguments = [value for parameter in entry.parameters for value in self._arguments(parameter)]
        self._set_globals()
        filled = next((slot.filled for slot in entry.function.slots if slot.filled), None)
        result = allocate(machine, RETURNED, filled.size) if filled else None
        places = {name: None if name == "return" else self._place(name) for name in outputs}
        if "return" in places and entry.function.result_shape == "void":
            raise InputError(
                f"{entry.function.location}: '{entry.function.name}' returns nothing; "
                "name a buffer or a global with --output, or a side channel with --observe"
            )
        try:
            self.end, frame = Calls(machine).run(
                State(), entry.function, [result.address(), *arguments] if result else arguments
            )
            self.outputs = {
                name: self._content(place) if place else self._result(result, frame) for name, place in places.items()
            }
        except Unreachable:
            machine.prover.refute_all()
            raise UnsatisfiableError(f"{entry.function.location}: no run meets the program's assumptions") from None
        machine.prover.refute_all()

    def _arguments(self, parameter: Parameter) -> list[Value]:
        name, shape, slots, size = parameter
        machine, unknowns, kind = self.machine, self.machine.unknowns, slots[0].type
        is_scalar = shape in ("signed", "unsigned") and len(slots) == 1 and not slots[0].copied
        width = kind.width if is_scalar and isinstance(kind, Integer) else 8 * size
        value: Word | Unknown
        if name in self._public:
            value = _fitted(name, self._public.pop(name), width)
        else:
            value = unknowns.variable(width) if is_scalar else unknowns.buffer(name, size, machine.frame.location)
            unknowns.secrets[name] = Secret(value, shape == "signed")
        if shape == "pointer" or slots[0].copied:
            machine.spend(size)
            buffer = Object(name, size, (0, name), initial=cells_of(value) if size else {})
            if shape == "pointer":
                self._buffers[name] = buffer
            return [buffer.address()]
        whole = value.whole() if isinstance(value, Unknown) else value
        return [unpacked(whole, slot.type, 8 * at) for at, slot in enumerate(slots)]

    def _set_globals(self) -> None:
        for name, value in self._public.items():
            if name not in self._entry.module.globals:
                names = listing(parameter.name for parameter in self._entry.parameters)
                raise InputError(f"--set: there is no parameter or global '{name}'; the parameters: {names}")
            target = self._place(name)
            if target.is_constant:
                raise InputError(f"--set: '{name}' is constant, so the compiler may have used its value already")
            target.initial = cells_of(_fitted(name, value, 8 * target.size))

    def _place(self, name: str) -> Object:
        if name in self._buffers:
            return self._buffers[name]
        if name not in self._entry.module.globals:
            named = [name for name in self._entry.module.globals if name[0].isalpha()]
            raise InputError(f"no output '{name}'; candidates: {listing(['return', *self._buffers, *named[:12]])}")
        target = self.machine.globals.object(name)
        if target.refusal:
            raise InputError(f"{self._entry.function.location}: {target.refusal}")
        return target

    def _result(self, filled: Object | None, frame: Frame) -> Word:
        """A struct is read from memory, since the registers that carry it may leave its padding out."""
        if filled:
            return self._content(filled)
        if self._entry.function.result_shape == "record":
            return self._content(next(local for local in frame.objects if local.place == (frame.stack, RETURNED)))
        result = self.end.registers[RESULT]  # a wide _BitInt comes in two registers
        return self._with_objects([as_word(part) for part in (result if isinstance(result, tuple) else [result])])

    def _content(self, target: Object) -> Word:
        self.machine.spend(target.size)
        starts = range(0, target.size, 8)
        return self._with_objects([self.end.memory.read(target, at, min(8, target.size - at)) for at in starts])

    def _with_objects(self, words: list[Word]) -> Word:
        """Two addresses differ if their objects do, so each object that an output can point into adds a bit."""
        objects = [when for word in words for when in objects_of(self.machine, self.end, word).values()]
        return join([word.pointing({}) for word in words] + objects or [constant(1, 0)])


def _without_repeats(public: Sequence[tuple[str, Public]]) -> dict[str, Public]:
    values: dict[str, Public] = {}
    for name, value in public:
        if not isinstance(value, int | bytes):
            raise InputError("the values of public inputs must be integers, or bytes")
        if values.setdefault(name, value) != value:
            raise InputError(f"--set gives '{name}' two values")
    return values


def _fitted(name: str, value: Public, width: int) -> Word:
    """Too few bytes are followed by zeros, as in an initialiser."""
    number = int.from_bytes(value, "little") if isinstance(value, bytes) else value
    is_too_long = isinstance(value, bytes) and len(value) > (width + 7) // 8
    if is_too_long or not -(1 << width >> 1) <= number < 1 << width:
        shown = spell(value) if isinstance(value, bytes) else hex(value)
        raise InputError(f"{shown} does not fit the {width} bits of '{name}'")
    return constant(max(width, 1), number)
