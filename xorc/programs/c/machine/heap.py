"""Allocations. Each has a size that is not secret, succeeds, and lies apart from all others."""

from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.addresses import objects_of, why_invalid
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.library import memmove
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState, Value, as_word
from xorc.programs.c.words.logic import choose, either, equal, implies, negate
from xorc.programs.c.words.word import POINTER_BITS, SECRET, TRUE, Word, constant

_ALIGN = 16
_LARGEST = 1 << 39
_ZERO = constant(POINTER_BITS, 0)
_ALLOCATOR = Object("the allocator", 1, "the allocator")


def fixed_size(machine: Machine, size: Word, what: str) -> int:
    machine.split_on(size)
    if size.value is None:
        cause = "the secret" if size.sources & SECRET else "a known input without a short range, as in NAME=0..64,"
        raise Unsupported(f"{what} depends on {cause}")
    return size.value


def malloc(machine: Machine, state: SymbolicState, size: Word) -> tuple[SymbolicState, Value]:
    return aligned_alloc(machine, state, constant(POINTER_BITS, _ALIGN), size)


def aligned_alloc(machine: Machine, state: SymbolicState, align: Word, size: Word) -> tuple[SymbolicState, Value]:
    made = _allocate(machine, state, size)
    made.align = fixed_size(machine, align, "an allocation whose alignment")
    if made.align.bit_count() != 1:
        machine.fail(state, "undefined behaviour: the alignment of an allocation is not a power of two")
    made.unknown = machine.unknowns.uninitialised("an allocation", made.size, machine.frame.location)
    return state, made.address()


def calloc(machine: Machine, state: SymbolicState, count: Word, size: Word) -> tuple[SymbolicState, Value]:
    return state, _allocate(machine, state, count, size).address()


def realloc(machine: Machine, state: SymbolicState, old: Word, size: Word) -> tuple[SymbolicState, Value]:
    """The block always moves, so that any use of the old pointer is a fault."""
    new, kept = as_word(malloc(machine, state, size)[1]), _ZERO
    for target, when in objects_of(machine, state, old).items():
        kept = choose(when, constant(POINTER_BITS, min(target.size, size.value or 0)), kept)
    state, _ = memmove(machine, state, new, old, kept)
    return free(machine, state, old)[0], new


def free(machine: Machine, state: SymbolicState, pointer: Word) -> tuple[SymbolicState, Value]:
    invalid = "undefined behaviour: free gets a pointer that no allocation returned"
    targets = objects_of(machine, state, pointer)
    machine.require(state, equal(pointer, _ZERO), invalid if targets else why_invalid(pointer, "free"))
    for target, when in targets.items():
        if target.is_argument:  # the caller may have allocated it
            target.freed = target.freed or Object("freed", 1, object())
        if not target.freed:
            machine.require(state, negate(when), invalid)
            continue
        was_freed = state.memory.read(target.freed, 0, 1)
        twice = f"undefined behaviour: '{target.name}' is freed twice"
        machine.require(state, implies(when, equal(was_freed, constant(8, 0))), twice)
        state.memory.write(target.freed, 0, choose(when, constant(8, 1), was_freed))
        if when.value and not target.is_argument:
            state.memory.release(target)
    if not machine.trace.is_on:
        return state, ()
    freeing, idle = machine.fork(state, either(*targets.values()))  # free returns at once if it gets null
    if freeing and machine.trace.sees_addresses:  # the allocator writes beside the block
        machine.trace.access(freeing, targets, _ZERO, 1, 1, machine.frame)
    return machine.merge([each for each in (freeing, idle) if each]), ()


def _allocate(machine: Machine, state: SymbolicState, *factors: Word) -> Object:
    size, location = 1, machine.frame.location
    for factor in factors:
        size *= fixed_size(machine, factor, "an allocation whose size")
    if size > _LARGEST:
        raise Unsupported(f"an allocation of {size} bytes")
    if machine.trace.sees_addresses:
        machine.trace.access(state, {_ALLOCATOR: TRUE}, _ZERO, 1, 1, machine.frame)
    return Object(f"the allocation at {location}", size, object(), _ALIGN, freed=Object("freed", 1, object()))
