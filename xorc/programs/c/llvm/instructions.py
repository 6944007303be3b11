"""Read one instruction."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.operands import Constant, Operand, at_operand, indexed, operand, typed_operand
from xorc.programs.c.llvm.tokens import Tokens
from xorc.programs.c.llvm.types import POINTER, VOID, Type, Unsupported, require_modelled

BINARY = {"add", "sub", "mul", "udiv", "sdiv", "urem", "srem", "shl", "lshr", "ashr", "and", "or", "xor"}
CASTS = {"trunc", "zext", "sext", "ptrtoint", "inttoptr", "bitcast"}
_REFUSED = {
    **dict.fromkeys(("atomicrmw", "cmpxchg", "fence"), "an atomic operation"),
    "callbr": "assembly",
    "indirectbr": "a computed goto",
    "va_arg": "a variable argument list",
}


@dataclass
class Instruction:
    """`detail` is whatever else the opcode needs. `labels` are the blocks that it can go to.

    `is_check` marks what the compiler added to detect undefined behaviour.
    """

    opcode: str
    type: Type = VOID
    operands: list[Operand] = field(default_factory=list)
    detail: Any = None
    labels: list[str] = field(default_factory=list)
    result: str | None = None
    location: Location | None = None
    is_check: bool = False


class Slot(NamedTuple):
    """A parameter or an argument. A large struct goes by a pointer: to be `copied`, or to be `filled` as the result."""

    type: Type
    operand: Operand
    copied: Type | None
    filled: Type | None


def read_instruction(tokens: Tokens) -> Instruction:
    tokens.skip("tail", "musttail", "notail")
    opcode = tokens.take()
    if opcode in BINARY or opcode == "icmp":
        tokens.skip("samesign", "nuw")
        detail = tokens.take() if opcode == "icmp" else tokens.skip("nsw")
        kind = tokens.type()
        first, _, second = operand(tokens, kind), tokens.take(), operand(tokens, kind)
        return Instruction(opcode, kind, [first, second], detail)
    if opcode in CASTS:
        value, _, kind = typed_operand(tokens), tokens.take(), tokens.type()
        return Instruction(opcode, require_modelled(kind), [value])
    if opcode in ("load", "store"):
        return _access(tokens, opcode)
    if opcode in ("br", "switch"):
        return _branch(tokens)
    return _call(tokens) if opcode == "call" else _other(tokens, opcode)


def read_slots(tokens: Tokens) -> list[Slot]:
    tokens.expect("(")
    slots = []
    for _ in tokens.items(")"):
        if tokens.skip("..."):
            continue
        kind, structs = tokens.type(), {}
        while not at_operand(tokens):
            if tokens.peek() in ("byval", "sret"):
                role, _, structs[role], _ = tokens.take(), tokens.take(), tokens.type(), tokens.take()
            else:
                tokens.skip_attribute()
        slots.append(Slot(kind, operand(tokens, kind), structs.get("byval"), structs.get("sret")))
    return slots


def _access(tokens: Tokens, opcode: str) -> Instruction:
    if tokens.skip("atomic"):
        raise Unsupported("an atomic operation")
    kind = require_modelled(tokens.type())
    stored = [operand(tokens, kind)] if opcode == "store" else []
    tokens.expect(",")
    pointer = typed_operand(tokens)
    tokens.expect(",")
    tokens.expect("align")
    return Instruction(opcode, kind, [pointer, *stored], tokens.number())


def _branch(tokens: Tokens) -> Instruction:
    """A switch has its default first, and its cases in `detail`."""
    if tokens.skip("label"):
        return Instruction("jump", labels=[tokens.name()])
    value, labels = typed_operand(tokens), []
    while tokens.skip(",") and tokens.skip("label"):
        labels.append(tokens.name())
    if not tokens.skip("["):
        return Instruction("br", operands=[value], labels=labels)
    cases: dict[str, list[Operand]] = {}
    for _ in tokens.items("]"):
        case, _, _ = typed_operand(tokens), tokens.take(), tokens.take()
        cases.setdefault(tokens.name(), []).append(case)
    cases.pop(labels[0], None)
    return Instruction("switch", operands=[value], detail=cases, labels=[*labels, *cases])


def _call(tokens: Tokens) -> Instruction:
    kind = tokens.type()
    if tokens.peek() == "(":
        tokens.skip_brackets()
    if tokens.peek() == "asm":
        raise Unsupported("assembly")
    callee, slots = operand(tokens, POINTER), read_slots(tokens)
    return Instruction("call", require_modelled(kind), [callee, *(slot.operand for slot in slots)], slots)


def _other(tokens: Tokens, opcode: str) -> Instruction:
    if opcode == "unreachable":
        return Instruction(opcode)
    if opcode in _REFUSED:
        raise Unsupported(_REFUSED[opcode])
    kind = tokens.type()
    match opcode:
        case "alloca":
            tokens.expect(",")
            return Instruction(opcode, kind, [Constant(64, 1) if tokens.skip("align") else typed_operand(tokens)])
        case "getelementptr":
            pointer, *indices = _further_operands(tokens)
            fixed, strides = indexed(kind, indices)
            operands = [pointer, *(index for index, _ in strides)]
            return Instruction(opcode, POINTER, operands, (fixed, [stride for _, stride in strides]))
        case "select":
            return Instruction(opcode, kind, [operand(tokens, kind), *_further_operands(tokens)])
        case "extractvalue":
            whole, _, index = operand(tokens, kind), tokens.take(), tokens.number()
            return Instruction(opcode, kind, [whole], index)
        case "phi":
            incoming = {}
            while tokens.skip("["):
                value, _, label, _ = operand(tokens, kind), tokens.take(), tokens.name(), tokens.take()
                incoming[label] = value
                tokens.skip(",")
            return Instruction(opcode, kind, list(incoming.values()), incoming)
        case "ret":
            return Instruction(opcode, kind, [] if kind is VOID else [operand(tokens, kind)])
    operand(tokens, kind)  # names floats and vectors, which most other opcodes work on
    if tokens.skip("to"):
        require_modelled(tokens.type())
    raise Unsupported(f"LLVM's '{opcode}'")


def _further_operands(tokens: Tokens) -> list[Operand]:
    operands = []
    while tokens.skip(",") and not tokens.peek().startswith("!"):
        operands.append(typed_operand(tokens))
    return operands
