"""The objects on the stack."""

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.registers import RETURNED, unnamed
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.heap import fixed_size
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState
from xorc.programs.c.words.word import Word


def new_local(machine: Machine, register: str, size: int, align: int) -> Object:
    frame = machine.frame
    uninitialised = machine.unknowns.uninitialised(unnamed(register), size, frame.location)
    frame.objects.append(Object(uninitialised.name, size, (frame.stack, register), align, uninitialised, frame=frame))
    return frame.objects[-1]


def allocate(machine: Machine, step: ir.Allocate, length: Word) -> Word:
    frame, register = machine.frame, step.result or ""
    size = fixed_size(machine, length, "an array whose length") * step.type.size
    # An array in a loop takes its old place again. Each call of alloca() takes a new one, which depends on the path.
    is_builtin = register.isdigit()
    if is_builtin and machine.trace.sees_addresses and any(o.place == (frame.stack, register) for o in frame.objects):
        raise Unsupported("alloca in a loop, with --observe addresses,")
    return new_local(machine, register, size, step.align).address()


def declare(machine: Machine, state: SymbolicState, step: ir.Declare, pointer: Word) -> None:
    """A local is uninitialised each time that its declaration is reached."""
    frame, variable, register = machine.frame, step.variable, step.operands[0]
    for target, _ in pointer.targets:
        if not (isinstance(target, Object) and target.unknown and target.place == (frame.stack, register)):
            return
        if target.name == variable.name and not variable.argument:
            machine.spend(target.size // 8)
            state.memory.write(target, 0, machine.unknowns.uninitialised(variable.name, target.size, frame.location))
        target.name = target.unknown.name = variable.name
        target.unknown.location = frame.location
        if register != RETURNED:
            target.scope = variable.scope
