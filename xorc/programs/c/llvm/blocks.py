"""Blocks of instructions, made as long as they can be: the sanitizer cuts them up for each of its checks."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.operands import Constant

SIGNED_SHIFT = "trap"
"""The fault of a signed left shift that loses bits. It is the only check that the compiler is told to trap on."""

_TRUE = [Constant(1, 1)]
_HANDLER = re.compile(rf"handler\.([a-z_]+)|({SIGNED_SHIFT})")
_CHECKED = re.compile(r"llvm\.s(add|sub|mul)\.with\.overflow\.")


@dataclass
class BasicBlock:
    """Instructions that run in order. `exit_label` is the name that the phis of its successors know it by."""

    exit_label: str
    phis: list[ir.Phi] = field(default_factory=list)
    body: list[ir.Instruction] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        last = self.body[-1]
        return last.labels if isinstance(last, ir.Terminator) else []


def lengthened(blocks: dict[str, BasicBlock]) -> dict[str, BasicBlock]:
    """Turn each branch to a sanitizer's handler into a `Check`, and join a block to the only one that leads to it."""
    for block in blocks.values():
        _fold_check(block.body)
    reached = set(reachable(blocks))
    blocks = {label: block for label, block in blocks.items() if label in reached}
    ways_in = Counter(label for block in blocks.values() for label in block.labels)
    for label in list(blocks):
        while label in blocks and isinstance((block := blocks[label]).body[-1], ir.Jump):
            if ways_in[block.labels[0]] > 1:
                break
            rest = blocks.pop(block.labels[0])
            moves = [ir.Freeze([phi.coming_from(block.exit_label)], result=phi.result) for phi in rest.phis]
            block.body[-1:] = [*moves, *rest.body]
            block.exit_label = rest.exit_label
    return blocks


def reachable(blocks: dict[str, BasicBlock], last: str | None = None) -> Iterator[str]:
    """The blocks that the entry leads to without passing through the `last` one."""
    waiting = [next(iter(blocks))]
    found = set(waiting)
    while waiting:
        yield (label := waiting.pop())
        for onward in blocks[label].labels if label != last else ():
            if onward not in found:
                found.add(onward)
                waiting.append(onward)


def _fold_check(body: list[ir.Instruction]) -> None:
    last = body[-1]
    if not (isinstance(last, ir.Branch) and last.is_check):
        return
    if last.operands == _TRUE:
        body.pop()
    elif handler := _HANDLER.match(last.labels[1]):
        body[-1] = ir.Check(last.operands, handler[1] or handler[2], location=last.location)
        _shorten_overflow_check(body)
    else:
        return
    body.append(ir.Jump([], labels=last.labels[:1]))


def _shorten_overflow_check(body: list[ir.Instruction]) -> None:
    """Each signed sum or product comes as five instructions, and one that must not overflow says the same."""
    match body[-5:]:
        case [
            ir.FunctionCall(operands=[Constant(base=str(callee)), *operands], is_check=True) as call,
            ir.Extract(index=0) as value,
            ir.Extract(index=1),
            ir.Binary(opcode="xor"),
            ir.Check(),
        ] if checked := _CHECKED.match(callee):
            body[-5:] = [ir.Binary(operands, checked[1], True, result=value.result, location=call.location)]
