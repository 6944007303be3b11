"""Loads and stores through pointers that may depend on the secret."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from xorc.programs.c.llvm.types import Array, Integer, Struct, Type, members
from xorc.programs.c.machine.addresses import advice_on_length, moved, objects_of, why_invalid
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState, Value, as_tuple, as_word
from xorc.programs.c.words.logic import at_most, both, choose, either, equal, implies, negate
from xorc.programs.c.words.slices import extract, resize
from xorc.programs.c.words.word import FALSE, POINTER_BITS, SECRET, Word, constant

BYTE = Integer(8)
_UNDEFINED = "undefined behaviour"
_NOWHERE = Object("null", 1, "null", align=1 << 30)


def sure_object(machine: Machine, pointer: Word, size: int, align: int, is_write: bool) -> Object | None:
    """The object of an access that is the same in all runs, is valid, and need not be recorded. Most are."""
    target, offset = pointer.base, pointer.value
    if not isinstance(target, Object) or offset is None or offset + size > target.size or offset % align:
        return None
    if target.refusal or target.freed or (is_write and target.is_constant) or not target.is_in_scope:
        return None
    return None if machine.trace.needs_fixed_events and machine.trace.sees_addresses else target


def load(machine: Machine, state: SymbolicState, pointer: Word, kind: Type, align: int = 1) -> Value:
    if isinstance(kind, Array | Struct):
        return tuple(load(machine, state, _at(pointer, at), part) for at, part in members(kind))
    assert isinstance(kind, Integer)
    size, value = kind.stored_bytes, None
    for target, when, offsets in _places(machine, state, pointer, size, align, is_write=False):
        state.memory.note_read(target, range(offsets[0], offsets[-1] + size), machine.frame.location)
        word = _look_up(pointer.pointing({}), offsets, lambda at: state.memory.read(target, at, size))  # noqa: B023
        value = choose(when, word, value or word)
    assert value
    return resize(value, kind.width)


def store(machine: Machine, state: SymbolicState, pointer: Word, kind: Type, value: Value, align: int = 1) -> None:
    if isinstance(kind, Array | Struct):
        for (at, part), field in zip(members(kind), as_tuple(value), strict=True):
            store(machine, state, _at(pointer, at), part, field)
        return
    assert isinstance(kind, Integer)
    size = kind.stored_bytes
    word, places = resize(as_word(value), 8 * size), _places(machine, state, pointer, size, align, is_write=True)
    for target, when, offsets in places:
        if len(places) == len(offsets) == 1:
            state.memory.write(target, offsets[0], word)
            return
        for at in offsets:
            is_here = both(when, equal(pointer, constant(POINTER_BITS, at)))
            state.memory.write(target, at, choose(is_here, word, state.memory.read(target, at, size)))


def prefetch(machine: Machine, state: SymbolicState, pointer: Word) -> None:
    """A prefetch touches a line. It may get null, or aim beyond its object, as long as no secret gives the offset."""
    if machine.trace.sees_addresses and pointer.sources & SECRET:
        _places(machine, state, pointer, 1, 1, is_write=False)
    elif machine.trace.sees_addresses and (targets := objects_of(machine, state, pointer)):
        targets[_NOWHERE] = negate(either(*targets.values()))
        machine.trace.access(state, targets, pointer.pointing({}), 1, 1, machine.frame)


def _at(pointer: Word, offset: int) -> Word:
    return moved(pointer, constant(POINTER_BITS, offset))


def _places(
    machine: Machine, state: SymbolicState, pointer: Word, size: int, align: int, is_write: bool
) -> list[tuple[Object, Word, range]]:
    """Each object that the access can reach, when it does, and at which offsets. It must reach one of them."""
    targets, places = objects_of(machine, state, pointer), []
    machine.require(state, either(*targets.values()), why_invalid(pointer, "an access"))
    for target, when in targets.items():
        offsets = pointer.signed.between(0, target.size - size)
        if fault := _forbidden(target, is_write):
            machine.require(state, negate(when), f"{_UNDEFINED}: {fault}")
            continue
        if target.freed:
            is_held = equal(state.memory.read(target.freed, 0, 1), constant(8, 0))
            machine.require(state, implies(when, is_held), f"{_UNDEFINED}: '{target.name}' is used after free")
        if target.size < size or pointer.unsigned.high > target.size - size:
            inside = at_most(pointer, constant(POINTER_BITS, target.size - size)) if offsets else FALSE
            what = f"a {'write' if is_write else 'read'} out of the bounds of '{target.name}'"
            message = f"{_UNDEFINED}: {what}, which has {target.size} bytes{advice_on_length(target)}"
            machine.require(state, implies(when, inside), message)
        if offsets:
            machine.spend(len(offsets) - 1)
            places.append((target, when, offsets))
    if not places:
        machine.fail(state, f"{_UNDEFINED}: an invalid access")
    if (pointer.unsigned.low | pointer.unsigned.step) % align:
        rest = extract(pointer, 0, align.bit_length() - 1)
        machine.require(
            state, equal(rest, constant(rest.width, 0)), f"{_UNDEFINED}: a misaligned access (--wrap allows that)"
        )
    if machine.trace.sees_addresses and (machine.trace.needs_fixed_events or not pointer.base or pointer.value is None):
        reached = {target: when for target, when, _ in places}
        machine.trace.access(state, reached, pointer.pointing({}), size, align, machine.frame)
    return places


def _forbidden(target: Object, is_write: bool) -> str | None:
    if not target.is_in_scope:
        return f"'{target.name}' is used after the end of its life"
    return f"a write to '{target.name}', which is constant" if is_write and target.is_constant else None


def _look_up(offset: Word, offsets: range, read: Callable[[int], Word]) -> Word:
    """A tree of choices on the bits of the offset, which needs no comparisons."""
    if len(offsets) == 1:
        return read(offsets[0])
    bit = cache(lambda at: extract(offset, at, 1))

    def among(part: range) -> Word:
        if len(part) == 1:
            return read(part[0])
        top = (part[0] ^ part[-1]).bit_length() - 1
        half = bisect_left(part, part[-1] >> top << top)
        return choose(bit(top), among(part[half:]), among(part[:half]))

    return among(offsets)
