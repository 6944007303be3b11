"""The flow of control inside one call. Runs wait at a block until all others that can reach it have arrived."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.function import Block, Function
from xorc.programs.c.llvm.instructions import Instruction
from xorc.programs.c.llvm.loops import Loop, Schedule
from xorc.programs.c.llvm.operands import Operand
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.addresses import as_number
from xorc.programs.c.machine.core import Machine, Unreachable
from xorc.programs.c.machine.library import RESULT
from xorc.programs.c.machine.state import State, Value, as_word
from xorc.programs.c.machine.steps import execute
from xorc.programs.c.words.logic import either, equal

Call = Callable[[State, Instruction, list[Value]], tuple[State, Value]]


class Flow:
    def __init__(self, machine: Machine, function: Function, call: Call) -> None:
        self._machine, self._function, self._call = machine, function, call
        self._waiting: dict[str, list[State]] = {}
        self._came_from: dict[str, Location] = {}
        self._returned: list[State] = []
        self._temporaries: dict[str, Value] = {}

    def run(self, state: State) -> State:
        self._waiting["entry"] = [state]
        self._follow(self._function.schedule)
        return self._machine.merge(self._returned)

    def _follow(self, schedule: Schedule) -> None:
        for part in schedule:
            with suppress(Unreachable):
                if isinstance(part, Loop):
                    self._unroll(part)
                elif part in self._waiting:
                    self._execute(self._function.blocks[part], self._machine.merge(self._waiting.pop(part)))

    def _unroll(self, loop: Loop) -> None:
        machine = self._machine
        for rounds in count(1):
            self._follow(loop.body)
            if loop.head not in self._waiting:
                return
            state = machine.merge(self._waiting.pop(loop.head))
            if rounds > machine.options.unwind:
                machine.frame.location = self._came_from[loop.head]
                machine.fail(state, f"this loop outlasts the {machine.options.unwind} rounds of --unwind")
            if not machine.goes_on(state, rounds):
                return
            self._waiting[loop.head] = [state]

    def _execute(self, block: Block, state: State) -> None:
        machine, lasting = self._machine, self._function.lasting
        machine.spend(len(block.body))
        self._temporaries = {}
        try:
            for step in block.body:
                machine.frame.location = step.location or machine.frame.location
                values = [self._value(state, operand) for operand in step.operands]
                if step.labels or step.opcode in ("ret", "unreachable"):
                    self._leave(block, state, step, values)
                    return
                if step.opcode == "call":
                    state, result = self._call(state, step, values)
                else:
                    result = execute(machine, state, step, values)
                if step.result:
                    (state.registers if step.result in lasting else self._temporaries)[step.result] = result
        except Unsupported as what:
            machine.fail(state, str(what))

    def _value(self, state: State, operand: Operand) -> Value:
        if not isinstance(operand, str):
            return self._machine.globals.word(operand)
        return self._temporaries[operand] if operand in self._temporaries else state.registers[operand]

    def _leave(self, block: Block, state: State, step: Instruction, values: list[Value]) -> None:
        machine = self._machine
        if step.opcode == "unreachable":
            machine.fail(state, "undefined behaviour: a function that is marked noreturn returns")
        if step.opcode == "ret":
            state.registers = {RESULT: values[0] if values else ()}
            self._returned.append(state)
            return
        if step.opcode == "switch":
            value = as_number(machine, state, as_word(values[0]))
            tests = [
                (label, either(*(equal(value, machine.globals.word(case)) for case in cases)))
                for label, cases in step.detail.items()
            ]
        else:
            tests = [(step.labels[0], as_word(value)) for value in values]
        # On leaving a scope, Clang may branch on where the run was going. That only repeats a branch of the source.
        is_seen = not step.is_check and not any(str(name).startswith("cleanup.dest") for name in step.operands)
        rest: State | None = state
        for label, test in tests:
            if rest:
                taken, rest = machine.fork(rest, test, is_seen)
                self._jump(block, taken, label)
        self._jump(block, rest, step.labels[0 if step.opcode == "switch" else -1])

    def _jump(self, block: Block, state: State | None, label: str) -> None:
        if state:
            phis = self._function.blocks[label].phis
            state.registers.update({phi.result or "": self._value(state, phi.detail[block.exit_label]) for phi in phis})
            self._waiting.setdefault(label, []).append(state)
            self._came_from[label] = self._machine.frame.location
