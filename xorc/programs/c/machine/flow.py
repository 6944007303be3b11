"""The flow of control inside one call. Runs wait at a block until all others that can reach it have arrived."""

from collections.abc import Callable
from itertools import count
from typing import Any

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.loops import Loop, Schedule, in_loops
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.addresses import as_number
from xorc.programs.c.machine.core import Machine, Unreachable
from xorc.programs.c.machine.executable import ExecutableBlock
from xorc.programs.c.machine.state import RESULT, SymbolicState, Unset
from xorc.programs.c.words.logic import either, equal
from xorc.programs.c.words.word import constant

_MOST_FIXED_ROUNDS = 1 << 20  # a counter that wraps around never ends
_TESTS = ir.Branch, ir.Switch


class ControlFlow:
    def __init__(self, machine: Machine, block: Callable[[str], ExecutableBlock]) -> None:
        self._machine, self._block = machine, block
        self._waiting: dict[str, list[SymbolicState]] = {}
        self._came_from: dict[str, Location] = {}
        self._returned: list[SymbolicState] = []
        self._fixed_at: dict[str, int] = {}
        """For each block, the latest step at which a constant test chose for or against it."""

    def run(self, state: SymbolicState, schedule: Schedule) -> SymbolicState:
        self._waiting[str(schedule[0])] = [state]
        self._follow(schedule)
        return self._machine.merge(self._returned)

    def _follow(self, schedule: Schedule) -> None:
        for part in schedule:
            try:
                if isinstance(part, Loop):
                    self._unroll(part)
                elif part in self._waiting:
                    block = self._block(part)
                    self._execute(block, self._machine.merge(self._waiting.pop(part), block.live))
            except Unreachable:
                continue

    def _unroll(self, loop: Loop) -> None:
        machine, unwind, retries = self._machine, self._machine.options.unwind, 0
        for rounds in count(1):
            guard, start = self._waiting[loop.head][0].guard if loop.head in self._waiting else None, machine.steps
            self._follow(loop.body)
            if loop.head not in self._waiting:
                return
            state = machine.merge(self._waiting.pop(loop.head), self._block(loop.head).live)
            machine.frame.location = self._came_from[loop.head]
            if rounds > unwind:
                limit = _MOST_FIXED_ROUNDS if state.guard is guard and self._has_fixed_exit(loop, start) else 0
                if rounds > limit:
                    machine.fail(state, f"this loop outlasts the {max(unwind, limit)} rounds of --unwind")
            if not machine.is_retry(state):
                if not machine.may_continue(state, rounds):
                    return
            elif state.guard is not guard and not machine.follows_retry(state, rounds, retries := retries + 1):
                return
            self._waiting[loop.head] = [state]

    def _has_fixed_exit(self, loop: Loop, since: int) -> bool:
        """Whether a constant test has kept the runs in the loop since that step. An endless loop has no such test."""
        inside = set(in_loops([loop]))
        return any(step > since and label not in inside for label, step in self._fixed_at.items())

    def _execute(self, block: ExecutableBlock, state: SymbolicState) -> None:
        machine, frame, values, registers = self._machine, self._machine.frame, block.values.copy(), state.registers
        machine.begin_block(state, block.cost)
        for name, place in block.reads:
            held = registers[name]
            values[place] = held.make() if type(held) is Unset else held
        try:
            for location, run, operands, place, is_call in block.steps:
                if location:
                    frame.location = location
                if is_call:
                    state, values[place] = run(state, *operands(values))
                else:
                    values[place] = run(state, *operands(values))
        except Unsupported as what:
            machine.refuse(state, str(what))
        registers = state.registers
        for name, place in block.writes:
            registers[name] = values[place]
        self._leave(block, state, values)

    def _leave(self, block: ExecutableBlock, state: SymbolicState, values: list[Any]) -> None:
        machine, step, operands = self._machine, block.exit, values[block.exit_place]
        if isinstance(step, _TESTS) and operands[0].value is not None:
            for label in step.labels:
                self._fixed_at[label] = machine.steps
        if isinstance(step, ir.Jump):
            self._jump(block, state, step.labels[0], values)
        elif isinstance(step, ir.Branch):
            for taken, label in zip(machine.fork(state, operands[0], block.is_exit_seen), step.labels):
                self._jump(block, taken, label, values)
        elif isinstance(step, ir.Switch):
            value = as_number(machine, state, operands[0])
            rest: SymbolicState | None = state
            for label, cases in zip(step.labels, step.cases):
                if rest:
                    test = either(*(equal(value, constant(value.width, case)) for case in cases))
                    taken, rest = machine.fork(rest, test, block.is_exit_seen)
                    self._jump(block, taken, label, values)
            self._jump(block, rest, step.labels[-1], values)
        elif isinstance(step, ir.Return):
            state.registers = {RESULT: operands[0] if operands else ()}
            self._returned.append(state)
        else:
            machine.fail(state, "undefined behaviour: a function that is marked noreturn returns")

    def _jump(self, block: ExecutableBlock, state: SymbolicState | None, label: str, values: list[Any]) -> None:
        if state:
            for name, place in block.moves[label]:
                state.registers[name] = values[place]
            self._waiting.setdefault(label, []).append(state)
            self._came_from[label] = self._machine.frame.location
