"""Calls of functions that the program does not define."""

import re
from collections.abc import Callable

from xorc.programs.c.llvm.instructions import Instruction, Slot
from xorc.programs.c.llvm.types import POINTER, VOID, Array, Integer, Struct, Type, Unsupported, members
from xorc.programs.c.machine import library
from xorc.programs.c.machine.access import store
from xorc.programs.c.machine.addresses import as_number
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.state import State, Value, as_word
from xorc.programs.c.machine.unknowns import Secret
from xorc.programs.c.words.builtins import INTRINSICS
from xorc.programs.c.words.logic import equal, negate
from xorc.programs.c.words.slices import extract
from xorc.programs.c.words.word import Word, constant

_INT, _SIZE = Integer(32), Integer(64)
_LIBRARY: dict[str, tuple[Callable[..., tuple[State, Value]], Type, list[Type]]] = {
    "memcpy": (library.memcpy, POINTER, [POINTER, POINTER, _SIZE]),
    "memset": (library.memset, POINTER, [POINTER, _INT, _SIZE]),
    "memcmp": (library.memcmp, _INT, [POINTER, POINTER, _SIZE]),
    "strcmp": (library.strcmp, _INT, [POINTER, POINTER]),
    "strlen": (library.strlen, _SIZE, [POINTER]),
}
_FAILURES = {"__assert_fail": "the assertion fails", "llvm.trap": "the program traps"}
_INTRINSIC = re.compile(r"llvm\.(.*?)(\.(i|p)[0-9]+)*")
WRONG_TYPE = "undefined behaviour: '{}' is called with the wrong type"


def call_external(
    machine: Machine, state: State, name: str, call: Instruction, values: list[Value]
) -> tuple[State, Value]:
    slots: list[Slot] = call.detail
    if name in _FAILURES:
        machine.fail(state, _FAILURES[name])
    if intrinsic := _INTRINSIC.fullmatch(name):
        return _intrinsic(machine, state, intrinsic[1], list(map(as_word, values)))
    if name in _LIBRARY:
        model, result, parameters = _LIBRARY[name]
        if [slot.type for slot in slots] != parameters or call.type not in (result, VOID):
            machine.fail(state, WRONG_TYPE.format(name))
        words = [
            as_word(value) if kind is POINTER else as_number(machine, state, as_word(value))
            for kind, value in zip(parameters, values)
        ]
        return model(machine, state, *words)
    if name in ("__VERIFIER_assume", "__CPROVER_assume") and len(values) == 1 and call.type in (VOID, _INT):
        test = as_number(machine, state, as_word(values[0]))
        machine.prover.assume(state.guard.holds, negate(equal(test, constant(test.width, 0))))
        return state, () if call.type == VOID else constant(32, 0)
    if name.startswith(("nondet", "__VERIFIER_nondet_")):
        return state, _nondet(machine, state, name, call, values)
    raise Unsupported(f"a call of the undefined function '{name}'")


def unpacked(whole: Word, kind: Type, offset: int = 0) -> Value:
    """The registers that carry a struct with these bytes."""
    if isinstance(kind, Array | Struct):
        return tuple(unpacked(whole, part, offset + at) for at, part in members(kind))
    assert isinstance(kind, Integer)
    return extract(whole, 8 * offset, kind.width)


def _nondet(machine: Machine, state: State, name: str, call: Instruction, values: list[Value]) -> Value:
    slots: list[Slot] = call.detail
    filled = slots[0].filled if slots else None
    if POINTER in (call.type, *(slot.type for slot in slots if not slot.filled)):
        raise Unsupported(f"a pointer to or from '{name}'")
    kind = filled or call.type
    if not kind.size:
        raise Unsupported(f"'{name}', which returns nothing,")
    unknowns, location = machine.unknowns, machine.frame.location
    value = unknowns.variable(kind.width) if isinstance(kind, Integer) else unknowns.buffer(name, kind.size, location)
    unknowns.add_result(name, Secret(value, when=state.guard.holds))
    if isinstance(value, Word):
        return value
    if filled:
        machine.spend(filled.size)
        store(machine, state, as_word(values[0]), Integer(8 * filled.size), value.whole())
        return ()
    return unpacked(value.whole(), kind)


def _intrinsic(machine: Machine, state: State, name: str, words: list[Word]) -> tuple[State, Value]:
    if name in ("memcpy", "memset"):
        return _LIBRARY[name][0](machine, state, *words[:2], as_number(machine, state, words[2]))
    if name in INTRINSICS:
        return state, INTRINSICS[name](*(as_number(machine, state, word) for word in words))
    if name == "threadlocal.address":
        return state, words[0]
    if name == "assume":
        machine.require(state, words[0], "undefined behaviour: __builtin_assume is wrong")
    elif name not in ("stacksave", "stackrestore"):  # scopes already end the life of a variable-length array
        raise Unsupported("a variable argument list" if name.startswith("va_") else f"the builtin '{name}'")
    return state, constant(64, 0)
