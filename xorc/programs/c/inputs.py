"""Fill the parameters and globals as the flags say. Whatever they leave out of a parameter is secret."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations

from xorc.errors import InputError
from xorc.programs.c.entry import EntryPoint, LinkedCode, advice_on_pointer
from xorc.programs.c.findings import StringBytes, spell
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.unknowns import Input, SymbolicBytes, byte_of, cells_of
from xorc.programs.c.options import Public, is_address
from xorc.programs.c.paths import Path
from xorc.programs.c.places import Place, Places
from xorc.programs.c.query import LeakQuery
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import POINTER_BITS, Word, constant
from xorc.records import NamedTuple


class KnownNumber(NamedTuple):
    """A known input that is one number, and the values that it may have."""

    word: Word
    span: Span


class _Fill(NamedTuple):
    """What one flag says of a place."""

    flag: str
    value: Public | range
    place: Place
    apply: Callable[[Place], None]


class InputSetup:
    """Fills memory before a run. `fixed` has one value for some known numbers.

    With `frees_public`, what --set fixes is known instead.
    `known` has the known buffers and globals, `known_results` the known parts of the result, and `named` the bytes
    that a flag has spoken of.
    """

    def __init__(
        self,
        machine: Machine,
        entry: EntryPoint,
        code: LinkedCode,
        query: LeakQuery,
        fixed: Mapping[str, int],
        frees_public: bool,
    ) -> None:
        self._machine, self._code, self._location, self._fixed = machine, code, entry.location, fixed
        self.places = places = Places(machine, entry, code)
        self.numbers: dict[str, KnownNumber] = {}
        self.known: list[Place] = []
        self.known_results: list[Place] = []
        self.named: dict[Object, set[int]] = {}
        self._parts: dict[str, Input] = {}
        for path, size in sorted(query.sizes.items(), key=lambda item: len(item[0].steps)):
            self._give_buffer(path, size)
        records = [place for place in places.parameters.values() if place.type.category != "pointer"]
        for place in [*records, *places.buffers.values()]:
            self._stand_in_for_pointers(place)
        fills = [
            _Fill("--set", value, self._place_to_set(path, value), partial(self._set, value, frees_public))
            for path, value in query.public.items()
        ]
        for flag, ranges, fill in (
            ("--known", query.known, self._make_known),
            ("--secret", query.secret, self._make_secret),
        ):
            fills += [
                _Fill(flag, each, places.content(path, flag), partial(fill, each)) for path, each in ranges.items()
            ]
        for first, second in combinations(fills, 2):
            _require_compatible(first, second)
        for each in sorted(fills, key=lambda each: (-each.place.width, len(each.place.name))):
            each.apply(each.place)  # a part comes later than the whole, and so overrules it
        for (holder, start), buffer in places.buffers.items():
            holder.initial.update(cells_of(buffer.holder.address(), start // 8))
        self._list_inputs()

    def _give_buffer(self, path: Path, size: int) -> None:
        pointer = self.places.find(path, "--size")
        if pointer.type.category != "pointer":
            raise InputError(
                f"--size: '{path}' is no pointer" if path.steps else self.places.why_unknown(path, "--size")
            )
        if buffer := self.places.buffers.get((pointer.holder, pointer.start)):
            if buffer.holder.size != size:
                raise InputError(f"'{path}' is given two sizes")
        else:
            self.places.add_buffer(self._changeable(pointer, "--size"), size)
            self.named.setdefault(pointer.holder, set()).update(pointer.bytes)

    def _changeable(self, place: Place, flag: str) -> Place:
        if place.holder.is_constant:
            raise InputError(f"{flag}: '{place.name}' is constant, so the compiler may have used its value already")
        return place

    def _set(self, value: Public, frees: bool, place: Place) -> None:
        word = self._value(place, value)
        if frees and not is_address(value) and place.type.category != "pointer":
            self._fill_freely(place, is_known=True)
        else:
            self._put(place, word)

    def _make_known(self, values: range | None, place: Place) -> None:
        is_result = place.holder is self.places.result.holder
        if values and (is_result or not place.type.is_scalar):
            raise InputError(f"--known: a range is for an input that is one number, and '{place.name}' is not")
        if place.type.category == "pointer" and not is_result:
            raise InputError(f"--known: {advice_on_pointer(place.name, place.type)}")
        span = values and _span(values, place.width, place.name, "--known")
        if is_result:
            self.known_results.append(place)
        else:
            self.known += [place] * (place.holder.is_argument or bool(place.holder.first_reads))
            self._fill_freely(self._changeable(place, "--known"), True, span or None)

    def _make_secret(self, values: range | None, place: Place) -> None:
        """The range of an array is that of each element."""
        kind, unknowns = self._changeable(place, "--secret").type, self._machine.unknowns
        while kind.category == "array":
            kind = kind.element
        if values and not kind.is_scalar:
            raise InputError(f"--secret: a range is for a number or an array of numbers, and '{place.name}' is neither")
        if not values or place.type.is_scalar:
            self._fill_freely(place, False, _span(values, place.width, place.name, "--secret") if values else None)
            return
        span = _span(values, 8 * kind.size, place.name, "--secret")
        shown = unknowns.buffer(place.name, len(place.bytes), self._location)
        for at in range(0, shown.size - kind.size + 1, kind.size):
            word = unknowns.secret_within(8 * kind.size, span)
            shown.read |= {at + byte: extract(word, 8 * byte, 8) for byte in range(kind.size)}
            self._put(place._replace(start=place.start + 8 * at, width=word.width), word)
        self._add_part(place, shown, is_known=False)

    def _fill_freely(self, place: Place, is_known: bool, span: Span | None = None) -> None:
        unknowns, name, width = self._machine.unknowns, place.name, place.width
        value: Word | SymbolicBytes
        if not place.type.is_scalar:
            value = unknowns.buffer(name, width // 8, self._location, is_known)
        elif not is_known:
            value = unknowns.secret_within(width, span) if span else unknowns.secret(width)
        elif name in self._fixed or (span and not span.step):
            value = constant(width, self._fixed.get(name, span.low if span else 0))
        else:
            value = unknowns.known(width, span)
            self.numbers[name] = KnownNumber(value, span or Span(0, (1 << width) - 1, 1))
        self._add_part(place, value, is_known)
        self._put(place, value)
        self._stand_in_for_pointers(place)

    def _add_part(self, place: Place, value: Word | SymbolicBytes, is_known: bool) -> None:
        given = place.holder.initial if place.is_whole else None
        self._parts[place.name] = Input(value, place.type.category == "signed", not is_known, given)

    def _stand_in_for_pointers(self, place: Place) -> None:
        """A pointer without a buffer keeps its bits, to be copied or to be an output. Any other use is refused."""
        for rest, at, kind in place.type.pointers():
            name, start = place.name + rest, place.start // 8 + at
            if place.holder.is_argument and place.type.size == place.type.element.size:
                name = place.name + rest.replace("[0].", "->", 1)
            stand_in = Object(name, 0, name, is_stand_in=True, refusal=advice_on_pointer(name, kind))
            bits = join([byte_of(place.holder.on_entry(start + byte)) for byte in range(POINTER_BITS // 8)])
            place.holder.initial.update(cells_of(bits.pointing(stand_in.address().targets), start))

    def _place_to_set(self, path: Path, value: Public) -> Place:
        place = (self.places.find if is_address(value) else self.places.content)(path, "--set")
        if is_address(value) and place.type.category != "pointer":
            raise InputError(f"--set: '{path}' is no pointer, so it cannot hold an address")
        if is_address(value) and (place.holder, place.start) in self.places.buffers:
            raise InputError(f"'{path}' has both a buffer, from --size, and an address, from --set")
        if not is_address(value) and value != 0 and place.type.category == "pointer" and place.holder.unknown:
            raise InputError(f"--set: {advice_on_pointer(place.name, place.type)}")
        return self._changeable(place, "--set")

    def _value(self, place: Place, value: Public) -> Word:
        """Too few bytes are followed by zeros, as in an initialiser."""
        name, width, (program, home, *_) = place.name, place.width, self._code
        if value is None or value == "null":
            return constant(POINTER_BITS, 0)
        if isinstance(value, str):
            if not (found := self._code.variable(value[1:]) or program.find(value[1:], program.functions, home)):
                raise InputError(f"--set {name}={value}: no file defines '{value[1:]}'")
            return self._machine.globals.object(found).address()
        number = int.from_bytes(value, "little") if isinstance(value, bytes) else value
        spare = (width + 7) // 8 - len(value) if isinstance(value, bytes) else 0
        if spare < 0 or not -(1 << width >> 1) <= number < 1 << width:
            shown = spell(value) if isinstance(value, bytes) else hex(value)
            raise InputError(f"{shown} does not fit the {width} bits of '{name}'")
        if spare and isinstance(value, bytes) and not isinstance(value, StringBytes):
            part = f"; to set only a part, name it, as in {name}[0:1]" * (place.type.category == "array")
            self._machine.remarks.note(
                f"--set {name}={spell(value)} zeroes {spare} byte{'s' * (spare > 1)} of '{name}'{part}"
            )
        return constant(max(width, 1), number)

    def _put(self, place: Place, value: Word | SymbolicBytes) -> None:
        holder, places = place.holder, place.bytes
        if isinstance(value, Word) and places and (place.start % 8 or place.width % 8):
            old, before = join([byte_of(holder.on_entry(at)) for at in places]), place.start % 8
            after = old.width - before - place.width
            parts = [extract(old, 0, before)] if before else []
            value = join([*parts, value, *([extract(old, old.width - after, after)] if after else [])])
        self._machine.spend(len(places))
        holder.initial.update(cells_of(value, places.start))
        self.named.setdefault(holder, set()).update(places)

    def _list_inputs(self) -> None:
        """Lists the inputs for messages: the parameters in order, and then the parts that flags have named."""
        unknowns, places = self._machine.unknowns, self.places
        wholes = [
            places.buffers.get((place.holder, 0), place) if place.type.category == "pointer" else place
            for place in places.parameters.values()
        ]
        for name, holder, _, width, kind in [
            *wholes,
            *(place for place in places.buffers.values() if place not in wholes),
        ]:
            if name in self._parts:
                unknowns.inputs[name] = self._parts.pop(name)
            elif holder.unknown and (
                holder not in self.named or len(self.named[holder]) < holder.size or holder.unknown.read
            ):
                unknowns.inputs[name] = Input(holder.unknown, given=holder.initial)
            elif kind.is_scalar and holder not in self.named:
                unknowns.inputs[name] = Input(value := unknowns.secret(width), kind.category == "signed")
                holder.initial.update(cells_of(resize(value, 8 * holder.size)))
        unknowns.inputs.update(self._parts)


def _require_compatible(first: _Fill, second: _Fill) -> None:
    """Two flags for the same bits must say the same, unless one names a part of the other's place."""
    a, b = first.place, second.place
    if a.holder is not b.holder or a.start + a.width <= b.start or b.start + b.width <= a.start:
        return
    inner, outer = sorted((a, b), key=lambda place: (place.width, -len(place.name)))
    is_inside = outer.start <= inner.start and inner.start + inner.width <= outer.start + outer.width
    if is_inside and (inner.width < outer.width or inner.name.startswith(outer.name)):
        return
    if first[:2] != second[:2] or not (is_inside or first.value is None):
        raise InputError(f"{first.flag} {a.name} and {second.flag} {b.name} overlap, and neither is part of the other")


def _span(values: range, width: int, name: str, flag: str) -> Span:
    low, high = values[0], values[-1]
    if not -(1 << width >> 1) <= low <= high < min(low, 0) + (1 << width):
        raise InputError(f"{flag}: {low}..{high} does not fit the {width} bits of '{name}'")
    return Span.of(low, high)
