"""Enter and leave functions."""

from collections import Counter
from contextlib import suppress

from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.instructions import Instruction, Slot
from xorc.programs.c.llvm.types import VOID, Unsupported
from xorc.programs.c.machine.addresses import objects_of
from xorc.programs.c.machine.core import Frame, Machine, Unreachable
from xorc.programs.c.machine.externals import WRONG_TYPE, call_external
from xorc.programs.c.machine.flow import Flow
from xorc.programs.c.machine.library import RESULT, memcpy
from xorc.programs.c.machine.state import State, Value, as_word
from xorc.programs.c.machine.steps import allocate
from xorc.programs.c.words.logic import both, either, equal
from xorc.programs.c.words.word import POINTER_BITS, constant


class Calls:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._stacks: dict[tuple[int, str], int] = {}
        self._running: Counter[str] = Counter()

    def run(self, state: State, function: Function, arguments: list[Value]) -> tuple[State, Frame]:
        """The state on return, with the result in its register. The frame's objects are left in memory."""
        machine, caller = self._machine, self._machine.frame
        stack = self._stacks.setdefault((caller.stack, function.name), len(self._stacks) + 1)
        frame = machine.frame = Frame(stack, function.location)
        self._running[function.name] += 1
        try:
            state.registers = {}
            for slot, value in zip(function.slots, arguments):
                if slot.copied:
                    copy = allocate(machine, str(slot.operand), slot.copied.size)
                    size = constant(POINTER_BITS, copy.size)
                    state, value = memcpy(machine, state, copy.address(), as_word(value), size)
                state.registers[str(slot.operand)] = value
            return Flow(machine, function, self._call).run(state), frame
        finally:
            self._running[function.name] -= 1
            machine.frame, frame.is_running = caller, False

    def _call(self, state: State, step: Instruction, values: list[Value]) -> tuple[State, Value]:
        """A call through a pointer is a branch to each function that it can name."""
        machine, callee = self._machine, as_word(values[0])
        targets = objects_of(machine, state, callee)
        functions = {target.name: when for target, when in targets.items() if target.is_function}
        is_valid = both(either(*functions.values()), equal(callee, constant(POINTER_BITS, 0)))
        machine.require(state, is_valid, "undefined behaviour: a call through a null or invalid pointer")
        returned: list[State] = []
        rest: State | None = state
        for at, (name, when) in enumerate(functions.items(), 1):
            if rest:
                taken, rest = (rest, None) if at == len(functions) else machine.fork(rest, when)
                if taken:
                    with suppress(Unreachable):
                        returned.append(self._call_by_name(taken, name, step, values[1:]))
        state = machine.merge(returned)
        return state, state.registers.pop(RESULT)

    def _call_by_name(self, state: State, name: str, step: Instruction, arguments: list[Value]) -> State:
        machine, registers = self._machine, state.registers
        try:
            if name not in machine.module.definitions:
                state, result = call_external(machine, state, name, step, arguments)
                state.registers[RESULT] = () if step.type == VOID else result
                return state
            function = machine.module.function(name)
        except Unsupported as what:
            machine.fail(state, str(what))
        if not _fits(step, function):
            machine.fail(state, WRONG_TYPE.format(name))
        if depth := self._running[name]:
            if depth > machine.options.unwind:
                machine.fail(state, f"'{name}' recurses deeper than the {machine.options.unwind} levels of --unwind")
            if not machine.goes_on(state, depth):
                raise Unreachable
        state, frame = self.run(state, function, arguments)
        for local in frame.objects:
            state.memory.release(local)
        state.registers = {**registers, RESULT: state.registers[RESULT]}
        return state


def _fits(call: Instruction, function: Function) -> bool:
    def shapes(slots: list[Slot]) -> list[object]:
        return [(slot.type, *(kind and kind.size for kind in (slot.copied, slot.filled))) for slot in slots]

    given = call.detail[: len(function.slots)] if function.is_variadic else call.detail
    return call.type == function.result and shapes(given) == shapes(function.slots)
