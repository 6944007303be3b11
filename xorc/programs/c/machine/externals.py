"""Calls of functions that the program does not define."""

import re
from collections.abc import Callable

from xorc.programs.c.llvm.instructions import FunctionCall
from xorc.programs.c.llvm.types import POINTER, VOID, Array, Integer, MissingSymbol, Struct, Type, Unsupported, members
from xorc.programs.c.machine import heap, library, marks
from xorc.programs.c.machine.access import prefetch, store
from xorc.programs.c.machine.addresses import as_number
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.state import SymbolicState, Value, as_word
from xorc.programs.c.words.builtins import INTRINSICS, SELECTIONS, three_way
from xorc.programs.c.words.logic import choose, equal, negate
from xorc.programs.c.words.slices import extract
from xorc.programs.c.words.word import Word, constant

_INT, _SIZE = Integer(32), Integer(64)
_LIBRARY: dict[str, tuple[Callable[..., tuple[SymbolicState, Value]], Type, list[Type]]] = {
    "memcpy": (library.memcpy, POINTER, [POINTER, POINTER, _SIZE]),
    "memmove": (library.memmove, POINTER, [POINTER, POINTER, _SIZE]),
    "memset": (library.memset, POINTER, [POINTER, _INT, _SIZE]),
    "memcmp": (library.memcmp, _INT, [POINTER, POINTER, _SIZE]),
    "bcmp": (library.memcmp, _INT, [POINTER, POINTER, _SIZE]),
    "strcmp": (library.strcmp, _INT, [POINTER, POINTER]),
    "strlen": (library.strlen, _SIZE, [POINTER]),
    "malloc": (heap.malloc, POINTER, [_SIZE]),
    "calloc": (heap.calloc, POINTER, [_SIZE, _SIZE]),
    "aligned_alloc": (heap.aligned_alloc, POINTER, [_SIZE, _SIZE]),
    "realloc": (heap.realloc, POINTER, [POINTER, _SIZE]),
    "free": (heap.free, VOID, [POINTER]),
    "__xorc_make_secret": (marks.make_secret, _SIZE, [POINTER, _SIZE]),
    "__xorc_make_public": (marks.make_public, _SIZE, [POINTER, _SIZE]),
    "__xorc_show": (marks.show, _SIZE, [POINTER, _SIZE]),
    "ct_poison": (marks.make_secret, VOID, [POINTER, _SIZE]),
    "ct_unpoison": (marks.make_public, VOID, [POINTER, _SIZE]),
}
_FAILURES = {
    "__assert_fail": "the assertion fails",
    "llvm.trap": "the program traps",
    "abort": "the program aborts",
    **dict.fromkeys(("exit", "_exit", "_Exit"), "the program exits"),
}
_PRINTING = {"printf", "fprintf", "puts", "fputs", "putchar", "putc", "fputc", "fwrite", "fflush", "perror"}
CTGRIND = ("ct_poison", "ct_unpoison")
"""Marks, even where the program defines them: ctgrind's definitions are empty, and its valgrind intercepts them."""
ASSUME = ("__VERIFIER_assume", "__CPROVER_assume")
# Scopes already end the life of locals, and of variable-length arrays.
_WITHOUT_EFFECT = {"stacksave", "stackrestore", "lifetime.start", "lifetime.end", "sideeffect"}
_WITHOUT_EFFECT |= {"experimental.noalias.scope.decl"}
_INTRINSIC = re.compile(r"llvm\.(.*?)(\.(i|p)[0-9]+)*")
WRONG_TYPE = "undefined behaviour: '{}' is called with the wrong type"


def call_external(
    machine: Machine, state: SymbolicState, name: str, call: FunctionCall, values: list[Value]
) -> tuple[SymbolicState, Value]:
    slots = call.slots
    if name in _FAILURES:
        machine.stop(state, _FAILURES[name])
    if name in _PRINTING:
        marks.print_out(machine, state, name, list(map(as_word, values)))
        result = machine.unknowns.uninitialised(f"the result of {name}", call.type.size, machine.frame.location)
        return state, unpacked(result.whole(), call.type) if result.size else ()
    if intrinsic := _INTRINSIC.fullmatch(name):
        return _intrinsic(machine, state, intrinsic[1], call.type, list(map(as_word, values)))
    if name in _LIBRARY:
        model, returned, parameters = _LIBRARY[name]
        if [slot.type for slot in slots] != parameters or call.type not in (returned, VOID):
            machine.fail(state, WRONG_TYPE.format(name))
        words = [
            as_word(value) if kind is POINTER else as_number(machine, state, as_word(value))
            for kind, value in zip(parameters, values)
        ]
        return model(machine, state, *words)
    if name in ASSUME and len(values) == 1 and call.type in (VOID, _INT):
        test = as_number(machine, state, as_word(values[0]))
        machine.prover.assume(state.guard.holds, negate(equal(test, constant(test.width, 0))))
        return state, () if call.type == VOID else constant(32, 0)
    if name.startswith(("nondet", "__VERIFIER_nondet_")):
        return state, _nondet(machine, state, name, call, values)
    raise MissingSymbol(f"a call of the undefined function '{name}'")


def unpacked(whole: Word, kind: Type, offset: int = 0) -> Value:
    """The registers that carry a struct with these bytes."""
    if isinstance(kind, Array | Struct):
        return tuple(unpacked(whole, part, offset + at) for at, part in members(kind))
    assert isinstance(kind, Integer)
    return extract(whole, 8 * offset, kind.width)


def _nondet(machine: Machine, state: SymbolicState, name: str, call: FunctionCall, values: list[Value]) -> Value:
    slots = call.slots
    filled = slots[0].filled if slots else None
    if POINTER in (call.type, *(slot.type for slot in slots if not slot.filled)):
        raise Unsupported(f"a pointer to or from '{name}'")
    kind = filled or call.type
    if not kind.size:
        raise Unsupported(f"'{name}', which returns nothing,")
    unknowns, location = machine.unknowns, machine.frame.location
    value = unknowns.secret(kind.width) if isinstance(kind, Integer) else unknowns.buffer(name, kind.size, location)
    unknowns.add_result(name, value, state.guard.holds)
    if isinstance(value, Word):
        return value
    if filled:
        machine.spend(filled.size)
        store(machine, state, as_word(values[0]), Integer(8 * filled.size), value.whole())
        return ()
    return unpacked(value.whole(), kind)


def _intrinsic(
    machine: Machine, state: SymbolicState, name: str, kind: Type, words: list[Word]
) -> tuple[SymbolicState, Value]:
    if (plain := name.removesuffix(".inline")) in ("memcpy", "memmove", "memset"):
        return _LIBRARY[plain][0](machine, state, *words[:2], as_number(machine, state, words[2]))
    if name in ("threadlocal.address", "expect"):
        return state, words[0]
    if name in _WITHOUT_EFFECT:
        return state, constant(64, 0)
    if name == "prefetch":
        prefetch(machine, state, words[0])
        return state, ()
    if name == "is.constant":
        return state, constant(1, 0)
    if name == "objectsize":  # it is unknown: the least is 0, and the most -1
        return state, constant(64, 0 if words[1].value else -1)
    if name == "assume":
        if not machine.mode.is_optimised:
            machine.require(state, words[0], "undefined behaviour: __builtin_assume is wrong")
        return state, ()
    if name not in (*INTRINSICS, *SELECTIONS, "scmp", "ucmp"):
        raise Unsupported("a variable argument list" if name.startswith("va_") else f"the builtin '{name}'")
    numbers = [as_number(machine, state, word) for word in words]
    if name in INTRINSICS:
        return state, INTRINSICS[name](*numbers)
    if name in SELECTIONS:
        test, yes, no = SELECTIONS[name](*numbers)
        if machine.mode.is_optimised:
            machine.trace.select(state, test, machine.frame)
        return state, choose(test, yes, no)
    assert isinstance(kind, Integer)
    return state, three_way(numbers[0], numbers[1], kind.width, signed=name == "scmp")
