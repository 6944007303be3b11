"""Enter and leave functions."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.instructions import FunctionCall, Slot
from xorc.programs.c.llvm.operands import Constant
from xorc.programs.c.llvm.skips import skipped_declarations
from xorc.programs.c.llvm.types import VOID, Unsupported
from xorc.programs.c.machine.addresses import objects_of, why_invalid
from xorc.programs.c.machine.core import Machine, Unreachable
from xorc.programs.c.machine.executable import ExecutableBlock
from xorc.programs.c.machine.externals import CTGRIND, WRONG_TYPE, call_external
from xorc.programs.c.machine.flow import ControlFlow
from xorc.programs.c.machine.library import memcpy
from xorc.programs.c.machine.locals import new_local
from xorc.programs.c.machine.objects import Frame
from xorc.programs.c.machine.state import RESULT, SymbolicState, Value, as_word
from xorc.programs.c.machine.steps import Handler
from xorc.programs.c.words.logic import both, either, equal
from xorc.programs.c.words.word import POINTER_BITS, Word, constant


class CallStack:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._stacks: dict[tuple[int, str], int] = {}
        self._blocks = cache(self._blocks_of)
        self._fitting: set[tuple[int, str]] = set()
        self.running: Counter[str] = Counter()
        """How many calls of each function are under way. It has a key for every function that was ever called."""

    def run(self, state: SymbolicState, function: Function, arguments: list[Value]) -> tuple[SymbolicState, Frame]:
        """The state on return, with the result in its register. The frame's objects are left in memory."""
        machine, caller = self._machine, self._machine.frame
        stack = self._stacks.setdefault((caller.stack, function.name), len(self._stacks) + 1)
        # The entry has no caller, and a model of the C library has no lines: it stands for the line of its call.
        callers = (*caller.callers, caller.location) if caller.stack and function.location else caller.callers
        frame = machine.frame = Frame(stack, function.location or caller.location, callers)
        self.running[function.name] += 1
        try:
            state.registers = {}
            for slot, value in zip(function.slots, arguments):
                if slot.copied:
                    copy = new_local(machine, str(slot.operand), slot.copied.size, max(slot.copied.align, 8))
                    size = constant(POINTER_BITS, copy.size)
                    state, value = memcpy(machine, state, copy.address(), as_word(value), size)
                state.registers[str(slot.operand)] = value
            return ControlFlow(machine, self._blocks(function)).run(state, function.schedule), frame
        finally:
            self.running[function.name] -= 1
            machine.frame, frame.is_running = caller, False

    def _blocks_of(self, function: Function) -> Callable[[str], ExecutableBlock]:
        machine, trace = self._machine, self._machine.trace
        for step in () if machine.mode.is_optimised else skipped_declarations(function):
            machine.remarks.warn(
                f"{step.location}: a jump in a loop can pass the declaration of '{step.variable.name}'; it is then "
                "taken to keep its last value, though it is uninitialised, so the figure may be too low"
            )
        register_blocks = function.register_blocks(
            keeps_locals_in_memory=trace.sees_addresses and not trace.sees_branches
        )
        return cache(lambda label: ExecutableBlock(machine, register_blocks[label], self._prepare))

    def _prepare(self, step: FunctionCall) -> Handler:
        callee, machine = step.operands[0], self._machine
        if isinstance(callee, Constant) and callee.base and machine.globals.object(callee.base).is_function:
            name = callee.base
            return lambda state, _, *arguments: self._call_by_name(state, name, step, list(arguments))
        return partial(self._call_by_pointer, step)

    def _call_by_pointer(
        self, step: FunctionCall, state: SymbolicState, callee: Word, *arguments: Value
    ) -> tuple[SymbolicState, Value]:
        """A call through a pointer is a branch to each function that the pointer can name."""
        machine = self._machine
        targets = objects_of(machine, state, callee)
        functions = {target.name: when for target, when in targets.items() if target.is_function}
        is_valid = both(either(*functions.values()), equal(callee, constant(POINTER_BITS, 0)))
        machine.require(state, is_valid, why_invalid(callee, "a call"))
        returned: list[SymbolicState] = []
        rest: SymbolicState | None = state
        for at, (name, when) in enumerate(functions.items(), 1):
            if rest:
                taken, rest = (rest, None) if at == len(functions) else machine.fork(rest, when)
                if taken:
                    with suppress(Unreachable):
                        taken, result = self._call_by_name(taken, name, step, list(arguments))
                        taken.registers[RESULT] = result
                        returned.append(taken)
        state = machine.merge(returned)
        return state, state.take_result()

    def _call_by_name(
        self, state: SymbolicState, name: str, step: FunctionCall, arguments: list[Value]
    ) -> tuple[SymbolicState, Value]:
        machine, registers = self._machine, state.registers
        try:
            if name not in machine.program.functions or name in CTGRIND:
                state, result = call_external(machine, state, name, step, arguments)
                return state, () if step.type == VOID else result
            function = machine.program.function(name)
        except Unsupported as what:
            machine.refuse(state, str(what))
        if (id(step), name) not in self._fitting:
            if not _fits(step, function):
                machine.fail(state, WRONG_TYPE.format(name))
            self._fitting.add((id(step), name))
        if depth := self.running[name]:
            if depth > machine.options.unwind:
                machine.fail(state, f"'{name}' recurses deeper than the {machine.options.unwind} levels of --unwind")
            if not machine.may_continue(state, depth):
                raise Unreachable
        state, frame = self.run(state, function, arguments)
        while frame.objects:
            state.memory.release(local := frame.objects.pop())
            local.addresses.clear()  # they refer back to it, and would wait for the collector
        result, state.registers = state.take_result(), registers
        return state, result


def _fits(call: FunctionCall, function: Function) -> bool:
    def shapes(slots: list[Slot]) -> list[object]:
        return [(slot.type, *(kind and kind.size for kind in (slot.copied, slot.filled))) for slot in slots]

    given = call.slots[: len(function.slots)] if function.is_variadic else call.slots
    return call.type == function.result and shapes(given) == shapes(function.slots)
