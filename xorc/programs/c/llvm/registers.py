"""What each block takes from the registers and leaves in them.

A local whose address is never taken becomes a register too. That removes most instructions of unoptimised code.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.blocks import BasicBlock
from xorc.programs.c.llvm.operands import Constant, Operand
from xorc.programs.c.llvm.types import Integer

RETURNED = "retval"
"""Clang's name for the local that holds what a function returns."""


@dataclass
class RegisterBlock:
    """A block that `reads` registers first, and then `writes` those that a later block may read.

    `moves` has the values of each successor's phis. Only the `live` registers matter on entry.
    `repeats_a_branch` if it ends by asking where a run was going when it left a scope.
    """

    reads: list[str] = field(default_factory=list)
    body: list[ir.Instruction] = field(default_factory=list)
    writes: dict[str, Operand | ir.Arbitrary] = field(default_factory=dict)
    moves: dict[str, dict[str, Operand]] = field(default_factory=dict)
    live: set[str] = field(default_factory=set)
    repeats_a_branch: bool = False


def unnamed(register: str) -> str:
    """What to call a local that the source does not name."""
    return "the result" if register == RETURNED else "a temporary"


def register_blocks(blocks: dict[str, BasicBlock], keeps_locals_in_memory: bool) -> dict[str, RegisterBlock]:
    unset = {} if keeps_locals_in_memory else _private_locals(blocks)
    made = {label: _converted(block, blocks, unset) for label, block in blocks.items()}

    def live_after(converted: RegisterBlock) -> set[str]:
        return set[str]().union(*(made[label].live - moved.keys() for label, moved in converted.moves.items()))

    is_growing = True
    while is_growing:
        is_growing = False
        for converted in reversed(made.values()):
            live = (live_after(converted) - converted.writes.keys()).union(converted.reads)
            is_growing |= live != converted.live
            converted.live = live
    for converted in made.values():
        live = live_after(converted)
        converted.writes = {name: value for name, value in converted.writes.items() if name in live}
    return made


def _instructions(blocks: dict[str, BasicBlock]) -> Iterator[ir.Instruction]:
    for block in blocks.values():
        yield from block.phis
        yield from block.body


def _private_locals(blocks: dict[str, BasicBlock]) -> dict[str, ir.Arbitrary]:
    """The numbers and pointers that are only loaded and stored whole, each with its value before the first store."""
    unset = {
        step.result: ir.Arbitrary([], unnamed(step.result), step.type.size)
        for step in next(iter(blocks.values())).body
        if isinstance(step, ir.Allocate) and step.result and step.operands == [Constant(64, 1)]
        if isinstance(step.type, Integer) and step.type.width == 8 * step.type.size
    }
    for step in _instructions(blocks):
        for at, name in enumerate(step.operands):
            if not isinstance(name, str) or name not in unset:
                continue
            size = unset[name].size
            if isinstance(step, ir.Declare):
                unset[name] = ir.Arbitrary([], step.variable.name, size, location=step.location)
            elif at or not (
                isinstance(step, ir.Load | ir.Store) and isinstance(step.type, Integer) and step.type.width == 8 * size
            ):
                del unset[name]
    return unset


def _converted(block: BasicBlock, blocks: dict[str, BasicBlock], unset: dict[str, ir.Arbitrary]) -> RegisterBlock:
    converted = RegisterBlock()
    values = converted.writes

    def value_of(name: Operand) -> Operand:
        if not isinstance(name, str):
            return name
        if name not in values:
            converted.reads.append(name)
        value = values.setdefault(name, name)
        if isinstance(value, ir.Arbitrary):
            converted.body.append(first := copy(value))
            first.result = value = values[name] = f"{name} {len(converted.body)}"
        return value

    for step in block.body:
        local = step.result if isinstance(step, ir.Allocate) else next(iter(step.operands), None)
        if not (isinstance(local, str) and local in unset):
            renamed = copy(step)
            renamed.operands = list(map(value_of, step.operands))
            converted.body.append(renamed)
            if step.result:
                values[step.result] = step.result
        elif isinstance(step, ir.Load):
            values[str(step.result)] = value_of(local)
        elif isinstance(step, ir.Store):
            values[local] = value_of(step.operands[1])
        elif not (isinstance(step, ir.Declare) and step.variable.argument):
            values[local] = unset[local]
    for label in block.labels:
        phis = blocks[label].phis
        converted.moves[label] = {str(phi.result): value_of(phi.coming_from(block.exit_label)) for phi in phis}
    converted.repeats_a_branch = any(str(name).startswith("cleanup.dest") for name in block.body[-1].operands)
    return converted
