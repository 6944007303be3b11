"""Find the bits that a path names, in the parameters, their buffers, the globals and the result."""

from xorc.errors import InputError
from xorc.programs.c.entry import EntryPoint, LinkedCode, Parameter, advice_on_pointer, listing
from xorc.programs.c.llvm.source_types import SourceType
from xorc.programs.c.llvm.types import Integer, Type
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.paths import Path, Selector
from xorc.records import NamedTuple


class Place(NamedTuple):
    """`width` bits of an object, from the bit `start`."""

    name: str
    holder: Object
    start: int
    width: int
    type: SourceType

    @property
    def bytes(self) -> range:
        return range(self.start // 8, (self.start + self.width + 7) // 8)

    @property
    def is_whole(self) -> bool:
        return len(self.bytes) == self.holder.size and (self.type.is_scalar or self.width == 8 * self.holder.size)


class Places:
    """Resolves paths. An object holds each parameter, and `buffers` has what each pointer with a size points to."""

    def __init__(self, machine: Machine, entry: EntryPoint, code: LinkedCode) -> None:
        self._machine, self._entry, self._code = machine, entry, code
        self.parameters = {parameter.name: self._parameter(parameter) for parameter in entry.parameters}
        self.buffers: dict[tuple[Object, int], Place] = {}
        kind = entry.source.function.result_type
        width = _scalar_width(kind, code.function.result) or 8 * kind.size
        self.result = Place("return", Object("return", max(kind.size, (width + 7) // 8), "return"), 0, width, kind)
        for parameter in entry.parameters:
            if parameter.type.category == "pointer" and parameter.size is not None:
                self.add_buffer(self.parameters[parameter.name], parameter.size)

    def add_buffer(self, pointer: Place, size: int) -> None:
        element, name = pointer.type.element, pointer.name
        align = self._entry.alignments.get(element.spelling, 1)
        if not element.spelling and (element.is_scalar or element.category == "pointer"):
            align = element.size & -element.size
        unknown = self._machine.unknowns.buffer(name, size, self._entry.location)
        buffer = Object(name, size, (0, name), align, unknown, is_argument=True)
        self.buffers[pointer.holder, pointer.start] = Place(name, buffer, 0, 8 * size, element.repeated(size))

    def content(self, path: Path, flag: str) -> Place:
        """A pointer that has a buffer stands for the buffer."""
        place = self.find(path, flag)
        return self.buffers.get((place.holder, place.start), place) if place.type.category == "pointer" else place

    def find(self, path: Path, flag: str) -> Place:
        place, steps = self._root(path, flag)
        for step in steps:
            if place.type.category == "pointer":
                if (place.holder, place.start) not in self.buffers:
                    raise InputError(f"{flag} {path}: {advice_on_pointer(place.name, place.type)}")
                place = self.buffers[place.holder, place.start]
            try:
                place = _member(place, step) if step.member else _elements(place, step)
            except LookupError as error:
                raise InputError(f"{flag} {path}: {error.args[0]}") from None
        return place

    def _parameter(self, parameter: Parameter) -> Place:
        name, kind, slots, size = parameter
        size = kind.size if kind.category == "pointer" or size is None else max(size, kind.size * (not kind.is_scalar))
        width = _scalar_width(kind, slots[0].type) if len(slots) == 1 and not slots[0].copied else None
        unknown = (
            None
            if width or kind.category == "pointer"
            else self._machine.unknowns.buffer(name, size, self._entry.location)
        )
        return Place(name, Object(name, size, (-1, name), 8, unknown), 0, width or 8 * size, kind)

    def _root(self, path: Path, flag: str) -> tuple[Place, tuple[Selector, ...]]:
        if path.root == "return" and flag in ("--output", "--known"):
            if not self.result.width:
                raise InputError(
                    f"{self._entry.location}: '{self._entry.name}' returns nothing; "
                    "name a buffer or a global with --output, or a side channel with --observe"
                )
            return self.result, path.steps
        if path.root in self.parameters:
            return self.parameters[path.root], path.steps
        source = self._entry.source
        for root, steps in path.readings():
            if (declared := source.variable(root)) and (name := self._code.variable(root)):
                target, (module, own_name) = self._machine.globals.object(name), source.program.variables[declared]
                if target.refusal:
                    raise InputError(f"{self._entry.location}: {target.refusal}")
                return Place(root, target, 0, 8 * target.size, module.source_type(own_name)), steps
        raise InputError(self.why_unknown(path, flag))

    def why_unknown(self, path: Path, flag: str) -> str:
        pointers = [name for name, place in self.parameters.items() if place.type.category == "pointer"]
        variables = [each.name for each in self._entry.source.program.variables.values() if each.name[0].isalpha()]
        if flag == "--output":
            return f"no output '{path}'; candidates: {listing(['return', *pointers, *variables[:12]])}"
        if flag == "--size":
            return f"--size: '{self._entry.name}' has no pointer parameter '{path}'; it has {listing(pointers)}"
        if flag == "--secret":
            return f"--secret: there is no parameter or global '{path.root}'; the globals: {listing(variables)}"
        return f"{flag}: there is no parameter or global '{path.root}'; the parameters: {listing(self.parameters)}"


def _scalar_width(kind: SourceType, passed: Type) -> int | None:
    """A number's width as it is passed: a _Bool has one bit, and an old-style `char` comes as an int."""
    return passed.width if kind.is_scalar and isinstance(passed, Integer) else None


def _member(place: Place, step: Selector) -> Place:
    name = place.name
    if place.type.category == "array" and place.type.element.category == "record":
        place = place._replace(width=min(place.width, 8 * place.type.element.size), type=place.type.element)
    if not (member := place.type.member(step.member or "")):
        names = listing(member.name for member in place.type.named_members())
        raise LookupError(f"'{name}' has no member '{step.member}'; its members: {names}")
    start, kind = place.start + member.start, member.type
    room = 8 * place.holder.size - start
    if member.width > room or room < 0:
        raise LookupError(f"it lies beyond the {place.holder.size} bytes of '{place.holder.name}'")
    if kind.category == "array" and not kind.size:  # a flexible array takes the rest
        return Place(name + step.text, place.holder, start, room, kind.element.repeated(room // 8))
    return Place(name + step.text, place.holder, start, member.width or 8 * kind.size, kind)


def _elements(place: Place, step: Selector) -> Place:
    if place.type.category != "array":
        raise LookupError(f"'{place.name}' is not an array")
    element = place.type.element
    length = place.width // (8 * element.size)
    stop = step.start + 1 if step.stop is None else length if step.stop < 0 else step.stop
    if not step.start < stop <= length:
        raise LookupError(f"'{place.name}' has {length} elements, and {step.text} is empty or goes beyond them")
    size = (stop - step.start) * element.size
    kind = element if step.stop is None else element.repeated(size)
    return Place(place.name + step.text, place.holder, place.start + 8 * step.start * element.size, 8 * size, kind)
