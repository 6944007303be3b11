"""The instructions that neither branch nor call, each made once into a function that is then run many times."""

from collections.abc import Callable
from functools import partial, singledispatch
from typing import Any

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.blocks import SIGNED_SHIFT
from xorc.programs.c.llvm.operands import Constant
from xorc.programs.c.llvm.types import Integer, Poison, Type
from xorc.programs.c.machine import addresses
from xorc.programs.c.machine.access import load, store, sure_object
from xorc.programs.c.machine.alignment import narrowed
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.externals import unpacked
from xorc.programs.c.machine.locals import allocate, declare
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState, Value, select
from xorc.programs.c.words import arithmetic
from xorc.programs.c.words.logic import COMPARISONS, at_most, both, either, equal, negate
from xorc.programs.c.words.operations import DIVISIONS
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import FALSE, Word, constant

Handler = Callable[..., Any]
"""Takes the state and the values of the operands, and gives the result if there is one."""

_UNDEFINED = {
    name: f"undefined behaviour: {what}"
    for names, what in {
        "add_overflow sub_overflow mul_overflow negate_overflow": "signed overflow (--wrap makes it wrap around)",
        "divrem_overflow": "a division by zero, or of the least integer by -1",
        "shift_out_of_bounds": "a shift by too many bits",
        "out_of_bounds": "an array index is out of bounds",
        "invalid_builtin": "a builtin gets an argument that it does not take, such as 0 for clz",
        "vla_bound_not_positive": "the length of an array is not positive",
        "builtin_unreachable": "code that is marked unreachable is reached",
    }.items()
    for name in names.split()
}


@singledispatch
def prepare(step: ir.Instruction, machine: Machine) -> Handler:
    raise TypeError(f"{step} is not for this module")


@prepare.register
def _binary(step: ir.Binary, machine: Machine) -> Handler:
    opcode, calculate = step.opcode, arithmetic.BINARY[step.opcode]
    is_checked = not (step.is_check or machine.mode.is_optimised)
    must_not_overflow = is_checked and step.must_not_overflow and opcode != "shl"
    is_partial = is_checked and opcode in ("shl", "lshr", "ashr", *DIVISIONS)
    # Clang names the difference of two pointers so, and then divides it by the size of an element.
    is_of_pointers = (step.result or "").startswith("sub.ptr.") and not machine.mode.is_optimised
    is_seen = machine.trace.sees_divisions and opcode in DIVISIONS and not _is_shift(step)

    def binary(state: SymbolicState, a: Word, b: Word) -> Word:
        if a.targets or b.targets:
            if is_partial or is_seen:
                b = addresses.as_number(machine, state, b)
                _require_defined(machine, state, opcode, a.pointing({}), b)
            if is_seen:
                machine.trace.division(state, a, b, machine.frame)
            return addresses.calculate(machine, state, opcode, a, b, is_of_pointers)
        if must_not_overflow and (overflows := arithmetic.overflows(opcode, a, b, signed=True)) is not FALSE:
            machine.require(state, negate(overflows), _UNDEFINED["add_overflow"], is_overflow=True)
        if is_partial:
            _require_defined(machine, state, opcode, a, b)
        if is_seen:
            machine.trace.division(state, a, b, machine.frame)
        return calculate(a, b)

    return binary


def _is_shift(step: ir.Binary) -> bool:
    """An exact division by a power of two, as in the distance between two `int *`, is a shift even at -O0."""
    divisor = step.operands[1]
    return step.is_exact and isinstance(divisor, Constant) and divisor.number.bit_count() == 1


def _require_defined(machine: Machine, state: SymbolicState, opcode: str, a: Word, b: Word) -> None:
    """The compiler checks these too, but not where an attribute turns its checks off, nor all under --wrap."""
    if opcode not in DIVISIONS:
        if b.unsigned.high >= a.width:
            machine.require(state, at_most(b, constant(b.width, a.width - 1)), _UNDEFINED["shift_out_of_bounds"])
        return
    if b.signed.low > 0:
        return
    is_too_large = FALSE
    if opcode.startswith("s"):
        is_too_large = both(equal(a, constant(a.width, 1 << a.width - 1)), equal(b, constant(b.width, -1)))
    machine.require(state, negate(either(equal(b, constant(b.width, 0)), is_too_large)), _UNDEFINED["divrem_overflow"])


@prepare.register
def _compare(step: ir.Compare, machine: Machine) -> Handler:
    predicate, is_of_pointers = step.predicate, step.is_of_pointers and not machine.mode.is_optimised
    holds = COMPARISONS[predicate]

    def compare(state: SymbolicState, a: Word, b: Word) -> Word:
        if a.targets or b.targets:
            return addresses.compare(machine, state, predicate, a, b, is_of_pointers)
        return holds(a, b)

    return compare


@prepare.register
def _cast(step: ir.Cast, machine: Machine) -> Handler:
    width, is_signed = step.width, step.is_signed

    def cast(state: SymbolicState, word: Word) -> Word:
        if width == word.width:
            return word
        if word.targets and (low_bits := narrowed(machine, word, width)):
            return low_bits
        return resize(addresses.as_number(machine, state, word) if word.targets else word, width, is_signed)

    return cast


@prepare.register
def _select(step: ir.Select, machine: Machine) -> Handler:
    # Clang makes `c ? 1 : 2` a select, with this name. The back end may make a branch of any that is optimised.
    is_branch = machine.mode.is_optimised or (step.result or "").startswith("cond")

    def choose(state: SymbolicState, test: Word, yes: Value, no: Value) -> Value:
        if is_branch:
            machine.trace.select(state, test, machine.frame)
        return select(test, yes, no)

    return choose


@prepare.register
def _element(step: ir.Element, machine: Machine) -> Handler:
    fixed, strides = step.fixed, step.strides

    def element(state: SymbolicState, pointer: Word, *indices: Word) -> Word:
        target, offset = pointer.base, pointer.value
        if isinstance(target, Object) and offset is not None and not target.refusal:
            for index, stride in zip(indices, strides):
                if index.value is None or index.targets:
                    break
                offset += index.signed.low * stride
            else:
                if 0 <= offset + fixed <= target.size:
                    return target.address(offset + fixed)
        return addresses.element(machine, state, pointer, fixed, list(zip(indices, strides)))

    return element


@prepare.register
def _load(step: ir.Load, machine: Machine) -> Handler:
    kind, align, size = step.type, _needed_alignment(machine, step.align), _whole_bytes(step.type)

    def read(state: SymbolicState, pointer: Word) -> Value:
        if size and (target := sure_object(machine, pointer, size, align, False)) and not target.first_reads:
            return state.memory.read(target, pointer.unsigned.low, size)
        return load(machine, state, pointer, kind, align)

    return read


@prepare.register
def _store(step: ir.Store, machine: Machine) -> Handler:
    kind, align, size = step.type, _needed_alignment(machine, step.align), _whole_bytes(step.type)

    def write(state: SymbolicState, pointer: Word, value: Word) -> None:
        if size and (target := sure_object(machine, pointer, size, align, True)):
            state.memory.write(target, pointer.unsigned.low, value)
        else:
            store(machine, state, pointer, kind, value, align)

    return write


def _needed_alignment(machine: Machine, align: int) -> int:
    return 1 if machine.options.wrap else align


def _whole_bytes(kind: Type) -> int:
    """The size of a number that fills its bytes, and 0 for any other type."""
    return kind.width // 8 if isinstance(kind, Integer) and not kind.width % 8 else 0


@prepare.register
def _check(step: ir.Check, machine: Machine) -> Handler:
    message = _UNDEFINED.get(step.fault, f"undefined behaviour: {step.fault}")

    def check(state: SymbolicState, test: Word) -> None:
        if test.value == 1:
            return
        if step.fault == SIGNED_SHIFT:
            machine.remarks.signed_shift(state.guard.holds, test, machine.frame.location)
        else:
            machine.require(state, test, message)

    return check


@prepare.register
def _barrier(step: ir.Barrier, machine: Machine) -> Handler:
    """An output that shares no place with an input gets whatever its register held."""

    def result(state: SymbolicState, kind: Type, given: Value | None) -> Value:
        if given is None:
            return unpacked(
                machine.unknowns.uninitialised("an output of asm", kind.size, machine.frame.location).whole(), kind
            )
        if isinstance(given, Word) and isinstance(kind, Integer) and given.width != kind.width:
            return resize(addresses.as_number(machine, state, given), kind.width)
        return given

    def barrier(state: SymbolicState, *values: Word) -> Value:
        for pointer, kind, given in step.stores:
            store(machine, state, values[pointer], kind, values[given])
        results = tuple(result(state, kind, None if at is None else values[at]) for kind, at in step.results)
        return results[0] if len(results) == 1 else results

    return barrier


@prepare.register
def _freeze(step: ir.Freeze, machine: Machine) -> Handler:
    return lambda _, value: value


@prepare.register
def _extract(step: ir.Extract, machine: Machine) -> Handler:
    return lambda _, whole: whole[step.index]


@prepare.register
def _insert(step: ir.Insert, machine: Machine) -> Handler:
    return lambda _, whole, part: (*whole[: step.index], part, *whole[step.index + 1 :])


@prepare.register
def _allocate(step: ir.Allocate, machine: Machine) -> Handler:
    return lambda _, length: allocate(machine, step, length)


@prepare.register
def _declare(step: ir.Declare, machine: Machine) -> Handler:
    return lambda state, pointer: declare(machine, state, step, pointer)


@prepare.register
def _arbitrary(step: ir.Arbitrary, machine: Machine) -> Handler:
    return lambda _: machine.unknowns.uninitialised(
        step.name, step.size, step.location or machine.frame.location
    ).whole()


@prepare.register
def _refuse(step: ir.Refuse, machine: Machine) -> Handler:
    return partial(machine.fail if isinstance(step.reason, Poison) else machine.refuse, message=str(step.reason))
