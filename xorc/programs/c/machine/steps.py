"""The instructions that neither branch nor call."""

from xorc.programs.c.llvm.debug import Variable
from xorc.programs.c.llvm.instructions import BINARY, CASTS, Instruction
from xorc.programs.c.llvm.types import Integer, Unsupported
from xorc.programs.c.machine import addresses
from xorc.programs.c.machine.access import load, store
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.memory import Object
from xorc.programs.c.machine.state import State, Value, as_tuple, as_word
from xorc.programs.c.words import arithmetic
from xorc.programs.c.words.logic import both, choose, either, equal, less, negate
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import Word, constant

RETURNED = "retval"
"""Clang's name for the local that holds what a function returns."""

_OVERFLOW = "signed overflow (--wrap makes it wrap around)"
_UNDEFINED = {
    **dict.fromkeys(("add_overflow", "sub_overflow", "mul_overflow", "negate_overflow"), _OVERFLOW),
    "divrem_overflow": "a division by zero, or of the least integer by -1",
    "shift_out_of_bounds": "a shift by too many bits, or a signed left shift that overflows (see --wrap)",
    "out_of_bounds": "an array index is out of bounds",
    "invalid_builtin": "a builtin gets an argument that it does not take, such as 0 for clz",
    "vla_bound_not_positive": "the length of an array is not positive",
    "builtin_unreachable": "code that is marked unreachable is reached",
}


def execute(machine: Machine, state: State, step: Instruction, values: list[Value]) -> Value:
    opcode = step.opcode
    if opcode == "refuse":
        raise step.detail
    if opcode == "extractvalue":
        return as_tuple(values[0])[int(step.detail)]
    first = as_word(values[0])
    if opcode == "load":
        return load(machine, state, first, step.type, step.detail)
    if opcode in BINARY:
        return _binary(machine, state, step, first, as_word(values[1]))
    if opcode in CASTS:
        assert isinstance(step.type, Integer)
        if step.type.width == first.width:
            return first
        return resize(addresses.as_number(machine, state, first), step.type.width, signed=opcode == "sext")
    match opcode:
        case "icmp":
            return addresses.compare(machine, state, step.detail, first, as_word(values[1]))
        case "getelementptr":
            fixed, strides = step.detail
            indices = [addresses.as_number(machine, state, as_word(index)) for index in values[1:]]
            return addresses.element(machine, state, first, fixed, list(zip(indices, strides)))
        case "select":
            # Clang makes `c ? 1 : 2` a select, with this name. In the source it is a branch.
            if machine.trace.sees_branches and (step.result or "").startswith("cond"):
                machine.trace.branch(state, first, machine.frame.location)
            return choose(first, as_word(values[1]), as_word(values[2]))
        case "alloca":
            return _alloca(machine, step.result or "", first, step.type.size).address()
        case "store":
            store(machine, state, first, step.type, values[1], step.detail)
        case "check":
            machine.require(state, first, f"undefined behaviour: {_UNDEFINED.get(step.detail, step.detail)}")
        case "declare":
            _declare(machine, state, first, step.detail, str(step.operands[0]))
    return ()


def allocate(machine: Machine, register: str, size: int) -> Object:
    frame = machine.frame
    garbage = machine.unknowns.garbage("the result" if register == RETURNED else "a temporary", size, frame.location)
    frame.objects.append(Object(garbage.name, size, (frame.stack, register), garbage, frame=frame))
    return frame.objects[-1]


def _alloca(machine: Machine, register: str, length: Word, stride: int) -> Object:
    if length.value is None:
        raise Unsupported("an array whose length depends on the secret")
    # An array in a loop takes its old place again. Each call of alloca() takes a new one, which depends on the path.
    frame = machine.frame
    is_builtin = register.isdigit()
    if is_builtin and machine.trace.sees_addresses and any(o.place == (frame.stack, register) for o in frame.objects):
        raise Unsupported("alloca in a loop, with --observe addresses,")
    return allocate(machine, register, length.value * stride)


def _declare(machine: Machine, state: State, pointer: Word, variable: Variable, register: str) -> None:
    """A local is uninitialised each time that its declaration is reached."""
    frame = machine.frame
    for target, _ in pointer.targets:
        if not (target and target.unknown and target.place == (frame.stack, register)):
            return
        if target.name == variable.name and not variable.argument:
            machine.spend(target.size // 8)
            state.memory.write(target, 0, machine.unknowns.garbage(variable.name, target.size, frame.location))
        target.name = target.unknown.name = variable.name
        target.unknown.location = frame.location
        if register != RETURNED:
            target.scope = variable.scope


def _binary(machine: Machine, state: State, step: Instruction, a: Word, b: Word) -> Word:
    if a.targets or b.targets:
        if step.opcode in ("add", "sub"):
            return addresses.add_or_subtract(machine, state, step.opcode, a, b)
        a, b = addresses.as_number(machine, state, a), addresses.as_number(machine, state, b)
    if not step.is_check and (fault := _fault(step, a, b)):
        machine.require(state, negate(fault[0]), f"undefined behaviour: {_UNDEFINED[fault[1]]}")
    return arithmetic.BINARY[step.opcode](a, b)


def _fault(step: Instruction, a: Word, b: Word) -> tuple[Word, str] | None:
    """The compiler checks these too, but not where an attribute turns its checks off, nor all under --wrap."""
    if step.opcode in ("shl", "lshr", "ashr"):
        return less(constant(b.width, a.width - 1), b), "shift_out_of_bounds"
    if step.opcode in ("udiv", "urem"):
        return equal(b, constant(b.width, 0)), "divrem_overflow"
    if step.opcode in ("sdiv", "srem"):
        overflows = both(equal(a, constant(a.width, 1 << a.width - 1)), equal(b, constant(b.width, -1)))
        return either(equal(b, constant(b.width, 0)), overflows), "divrem_overflow"
    return (arithmetic.overflows(step.opcode, a, b, signed=True), "add_overflow") if step.detail else None
