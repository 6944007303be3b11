"""A block made ready to run. Its values lie in a list, and each step knows the places of its operands."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.operands import Aggregate, Constant, Operand, Undefined
from xorc.programs.c.llvm.registers import RegisterBlock
from xorc.programs.c.llvm.types import Poison
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.state import Unset, Value
from xorc.programs.c.machine.steps import Handler, prepare
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import constant

Getter = Callable[[list[Any]], Sequence[Any]]


class ExecutableBlock:
    """Each run of the block starts with a copy of `values`. A step that is a call gives a state beside its result."""

    def __init__(
        self, machine: Machine, block: RegisterBlock, prepare_call: Callable[[ir.FunctionCall], Handler]
    ) -> None:
        self._machine = machine
        self._places: dict[Operand | None, int] = {}
        self.values: list[Any] = []
        self.steps: list[tuple[Location | None, Handler, Getter, int, bool]] = []
        self.live, self.cost = block.live, len(block.body)
        self.reads = [(name, self._place(name)) for name in block.reads]
        for step, location in zip(block.body, _locations(block.body, machine.mode.is_optimised)):
            if not machine.mode.is_optimised and any(isinstance(each, Undefined) for each in step.operands):
                step = ir.Refuse([], Poison())
            run: Handler = lambda _, *operands: operands  # noqa: E731
            if not isinstance(step, ir.Terminator):
                run = prepare_call(step) if isinstance(step, ir.FunctionCall) else prepare(step, machine)
            result = self._place(step.result)
            self.steps.append((location, run, self._getter(step.operands), result, isinstance(step, ir.FunctionCall)))
        self.exit, self.exit_place = block.body[-1], self._place(None)
        # The optimiser may remove a branch and keep its repeat.
        self.is_exit_seen = machine.mode.is_optimised or not (self.exit.is_check or block.repeats_a_branch)
        self.writes = [(name, self._place_or_unset(value)) for name, value in block.writes.items()]
        self.moves = {
            label: [(name, self._place(value)) for name, value in moved.items()] for label, moved in block.moves.items()
        }

    def _place(self, operand: Operand | None) -> int:
        key = operand if operand is None or isinstance(operand, str) else repr(operand)
        if key not in self._places:
            self._places[key] = len(self.values)
            self.values.append(None if operand is None or isinstance(operand, str) else self._value(operand))
        return self._places[key]

    def _place_or_unset(self, value: Operand | ir.Arbitrary) -> int:
        if not isinstance(value, ir.Arbitrary):
            return self._place(value)
        self.values.append(Unset(partial(prepare(value, self._machine), None)))
        return len(self.values) - 1

    def _value(self, operand: Operand) -> Value:
        machine = self._machine
        if isinstance(operand, Constant):
            return machine.globals.word(operand)
        if isinstance(operand, Aggregate):
            return tuple(map(self._value, operand.parts))
        assert isinstance(operand, Undefined)
        if operand.is_poison:
            return constant(operand.width, 0)
        uninitialised = machine.unknowns.uninitialised("a temporary", (operand.width + 7) // 8, machine.frame.location)
        return resize(uninitialised.whole(), operand.width)

    def _getter(self, operands: list[Operand]) -> Getter:
        places = list(map(self._place, operands))
        if len(places) > 1:
            return itemgetter(*places)
        return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


def _locations(body: list[ir.Instruction], is_optimised: bool) -> list[Location | None]:
    """The optimiser drops the line of what it moves or merges. The next line in the block is then the best guess."""
    locations = [step.location for step in body]
    for at in reversed(range(len(body) - 1) if is_optimised else ()):
        locations[at] = locations[at] or locations[at + 1]
    return locations
