"""A function as blocks of instructions."""

import re
from collections.abc import Callable
from functools import cached_property

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.blocks import BasicBlock, lengthened
from xorc.programs.c.llvm.debug import DebugInfo, Location
from xorc.programs.c.llvm.loops import Schedule, schedule
from xorc.programs.c.llvm.reader import read_instruction, read_slots
from xorc.programs.c.llvm.registers import RegisterBlock, register_blocks
from xorc.programs.c.llvm.source_types import SourceType
from xorc.programs.c.llvm.tokens import NAME, Tokens, plain_name
from xorc.programs.c.llvm.types import Type, Unsupported, require_modelled

_LABEL = re.compile(rf"({NAME}):")
_RESULT = re.compile(rf"\s*%({NAME}) = ")
_NEXT_CASE = re.compile(r"\n    (?=i[0-9])|\n  (?=\])|\n +(?=to label)")
_DECLARE = re.compile(rf"    #dbg_declare\(ptr %({NAME}), (![0-9]+), !DIExpression\(.*\), (![0-9]+)\)")
PLACE = re.compile(r"!dbg (![0-9]+)")


class Function:
    """Raises Unsupported for a signature that is not modelled. Without debug information it has its caller's line."""

    def __init__(self, text: str, tokens_of: Callable[[str], Tokens], debug: DebugInfo) -> None:
        header, _, self._body = text.partition("\n")
        self._tokens_of, self._debug = tokens_of, debug
        tokens = tokens_of(header)
        self.result: Type = require_modelled(tokens.type())
        self.name = tokens.name()
        self.slots: list[ir.Slot] = read_slots(tokens)
        self.is_variadic = "...)" in header
        place = PLACE.search(header)
        self._node = place[1] if place else ""
        self.location: Location | None = debug.location(self._node) if place else None
        self._register_blocks: dict[bool, dict[str, RegisterBlock]] = {}

    @cached_property
    def blocks(self) -> dict[str, BasicBlock]:
        """The blocks by their labels, with the entry first."""
        lines = _NEXT_CASE.sub(" ", self._body).split("\n")
        return lengthened(_blocks(lines, self._tokens_of, self._debug))

    @cached_property
    def schedule(self) -> Schedule:
        return schedule({label: block.labels for label, block in self.blocks.items()})

    def register_blocks(self, keeps_locals_in_memory: bool) -> dict[str, RegisterBlock]:
        if keeps_locals_in_memory not in self._register_blocks:
            self._register_blocks[keeps_locals_in_memory] = register_blocks(self.blocks, keeps_locals_in_memory)
        return self._register_blocks[keeps_locals_in_memory]

    @property
    def parameters(self) -> list[tuple[str, SourceType]]:
        """The parameters as the source has them. One without a name goes by its position."""
        declared = (self._debug.variable(node) for _, node, _ in _DECLARE.findall(self._body))
        return [(each.name or f"#{each.argument}", self._debug.type(each.type)) for each in declared if each.argument]

    @property
    def result_type(self) -> SourceType:
        return self._debug.result_type(self._node)


def _blocks(lines: list[str], tokens_of: Callable[[str], Tokens], debug: DebugInfo) -> dict[str, BasicBlock]:
    blocks: dict[str, BasicBlock] = {}
    for line in filter(str.strip, lines):
        if label := _LABEL.match(line):
            block = blocks[plain_name(label[1])] = BasicBlock(plain_name(label[1]))
        elif declared := _DECLARE.match(line):
            variable, location = debug.variable(declared[2]), debug.location(declared[3])
            block.body.append(ir.Declare([plain_name(declared[1])], variable, location=location))
        elif not line.lstrip().startswith("#dbg_"):
            step = _instruction(line, tokens_of, debug)
            if isinstance(step, ir.Phi):
                block.phis.append(step)
            else:
                block.body.append(step)
    return blocks


def _instruction(line: str, tokens_of: Callable[[str], Tokens], debug: DebugInfo) -> ir.Instruction:
    result, place = _RESULT.match(line), PLACE.search(line)
    try:
        step = read_instruction(tokens_of(line[result.end() if result else 0 :]))
    except Unsupported as what:
        step = ir.Refuse([], what)
    step.result = plain_name(result[1]) if result else None
    step.is_check = "!nosanitize" in line
    if place and (location := debug.location(place[1])).line:
        step.location = location
    return step
