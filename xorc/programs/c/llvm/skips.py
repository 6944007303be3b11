"""Find the locals whose declaration a `goto` or a `switch` can jump past, inside a loop."""

from collections.abc import Iterator

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.blocks import reachable
from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.loops import in_loops


def skipped_declarations(function: Function) -> Iterator[ir.Declare]:
    """C makes a skipped local uninitialised in each round, while here it keeps the value of the round before."""
    looping = set(in_loops(function.schedule))
    users: dict[object, set[str]] = {}
    for label in looping:
        for step in function.blocks[label].body:
            for operand in step.operands:
                users.setdefault(operand, set()).add(label)
    for label, block in function.blocks.items():
        declared = [step for step in block.body if isinstance(step, ir.Declare) and step.operands[0] in users]
        if declared:
            around = set(reachable(function.blocks, last=label)) - {label}
            yield from (step for step in declared if users[step.operands[0]] & around)
