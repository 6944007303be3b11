"""A function as blocks of instructions, with the compiler's checks folded into them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from xorc.programs.c.llvm.debug import Debug, Location, Variable
from xorc.programs.c.llvm.instructions import Instruction, Slot, read_instruction, read_slots
from xorc.programs.c.llvm.loops import Schedule, schedule
from xorc.programs.c.llvm.tokens import NAME, Tokens, plain_name
from xorc.programs.c.llvm.types import VOID, Type, Unsupported, require_modelled

_LABEL = re.compile(rf"({NAME}):")
_RESULT = re.compile(rf"\s*%({NAME}) = ")
_NEXT_CASE = re.compile(r"\n    (?=i[0-9])|\n  (?=\])")
_DECLARE = re.compile(rf"    #dbg_declare\(ptr %({NAME}), (![0-9]+), !DIExpression\(.*\), (![0-9]+)\)")
PLACE = re.compile(r"!dbg (![0-9]+)")
_HANDLER = re.compile(r"handler\.([a-z_]+)")


@dataclass
class Block:
    """`exit_label` is the name that the phis of its successors know it by."""

    exit_label: str
    phis: list[Instruction] = field(default_factory=list)
    body: list[Instruction] = field(default_factory=list)


class Function:
    """Raises Unsupported if its signature is."""

    def __init__(self, text: str, tokens_of: Callable[[str], Tokens], debug: Debug) -> None:
        header, _, self._body = text.partition("\n")
        self._tokens_of, self._debug = tokens_of, debug
        tokens = tokens_of(header)
        self.result: Type = require_modelled(tokens.type())
        self.name = tokens.name()
        self.slots: list[Slot] = read_slots(tokens)
        self.is_variadic = "...)" in header
        if not (place := PLACE.search(header)):
            raise Unsupported(f"'{self.name}', which has no debug information,")
        self.location: Location = debug.location(place[1])
        self.result_shape = debug.result_shape(place[1])

    @cached_property
    def blocks(self) -> dict[str, Block]:
        lines = _NEXT_CASE.sub(" ", self._body).split("\n")
        return _with_checks_folded(_blocks(lines, self._tokens_of, self._debug))

    @property
    def parameters(self) -> list[Variable]:
        declared = (self._debug.variable(node) for _, node, _ in _DECLARE.findall(self._body))
        return [variable for variable in declared if variable.argument]

    @cached_property
    def schedule(self) -> Schedule:
        return schedule({label: block.body[-1].labels for label, block in self.blocks.items()}, "entry")

    @cached_property
    def lasting(self) -> set[str]:
        """The registers that are read outside the block that sets them. Only those need merging."""
        home = {step.result: label for label, block in self.blocks.items() for step in block.body}
        read: set[object] = set()
        for label, block in self.blocks.items():
            read.update(name for phi in block.phis for name in phi.operands)
            read.update(name for step in block.body for name in step.operands if home.get(str(name)) != label)
        return {name for name in read if isinstance(name, str)}


def _blocks(lines: list[str], tokens_of: Callable[[str], Tokens], debug: Debug) -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    for line in filter(str.strip, lines):
        if label := _LABEL.match(line):
            block = blocks[plain_name(label[1])] = Block(plain_name(label[1]))
        elif declared := _DECLARE.match(line):
            variable, location = debug.variable(declared[2]), debug.location(declared[3])
            block.body.append(Instruction("declare", VOID, [plain_name(declared[1])], variable, location=location))
        elif not line.lstrip().startswith("#dbg_"):
            step = _instruction(line, tokens_of, debug)
            (block.phis if step.opcode == "phi" else block.body).append(step)
    return blocks


def _instruction(line: str, tokens_of: Callable[[str], Tokens], debug: Debug) -> Instruction:
    result, place = _RESULT.match(line), PLACE.search(line)
    try:
        step = read_instruction(tokens_of(line[result.end() if result else 0 :]))
    except Unsupported as what:
        step = Instruction("refuse", detail=what)
    step.result = plain_name(result[1]) if result else None
    step.is_check = "!nosanitize" in line
    if place and (location := debug.location(place[1])).line:
        step.location = location
    return step


def _with_checks_folded(blocks: dict[str, Block]) -> dict[str, Block]:
    """Turn each branch to a sanitizer's handler into a `check`, and carry on in the same block."""
    for label in list(blocks):
        block = blocks.get(label)
        while block and (last := block.body[-1]).is_check and last.opcode == "br":
            if not (handler := _HANDLER.match(last.labels[1])):
                break
            rest = blocks.pop(last.labels[0])
            block.body[-1:] = [replace(last, opcode="check", detail=handler[1], labels=[]), *rest.body]
            block.exit_label = rest.exit_label
    return blocks
