"""Read one instruction."""

import re

from xorc.programs.c.llvm import instructions as ir
from xorc.programs.c.llvm.operands import Constant, Operand, at_operand, indexed, operand, typed_operand
from xorc.programs.c.llvm.tokens import Tokens, unescape
from xorc.programs.c.llvm.types import POINTER, VOID, Assembly, Integer, Struct, Type, Unsupported, require_modelled

_BINARY = {"add", "sub", "mul", "udiv", "sdiv", "urem", "srem", "shl", "lshr", "ashr", "and", "or", "xor"}
_CASTS = {"trunc", "zext", "sext", "ptrtoint", "inttoptr", "bitcast"}
_REFUSED = {
    **dict.fromkeys(("atomicrmw", "cmpxchg"), "an atomic operation"),
    "callbr": "assembly",
    "indirectbr": "a computed goto",
    "va_arg": "a variable argument list",
}
_NO_ASSEMBLY = re.compile(rb"(?:[\s;]|/\*.*?\*/|#[^\n]*+)*+", re.DOTALL)


def read_instruction(tokens: Tokens) -> ir.Instruction:
    tokens.skip("tail", "musttail", "notail")
    opcode = tokens.take()
    if opcode in _BINARY:
        tokens.skip("nuw", "disjoint")
        is_signed, is_exact = tokens.skip("nsw"), tokens.skip("exact")
        return ir.Binary(_two_operands(tokens), opcode, is_signed, is_exact)
    if opcode == "icmp":
        tokens.skip("samesign")
        predicate, is_of_pointers = tokens.take(), tokens.peek() == "ptr"
        return ir.Compare(_two_operands(tokens), predicate, is_of_pointers)
    if opcode in _CASTS:
        value, _, kind = typed_operand(tokens), tokens.take(), require_modelled(tokens.type())
        assert isinstance(kind, Integer)
        return ir.Cast([value], kind.width, opcode == "sext")
    if opcode in ("load", "store"):
        return _access(tokens, opcode)
    if opcode in ("br", "switch"):
        return _branch(tokens)
    return _call(tokens) if opcode == "call" else _other(tokens, opcode)


def read_slots(tokens: Tokens) -> list[ir.Slot]:
    tokens.expect("(")
    slots = []
    for _ in tokens.items(")"):
        if tokens.skip("..."):
            continue
        if tokens.skip("metadata"):
            tokens.take()
            continue
        kind, structs = tokens.type(), {}
        while not at_operand(tokens):
            if tokens.peek() in ("byval", "sret"):
                role, _, structs[role], _ = tokens.take(), tokens.take(), tokens.type(), tokens.take()
            else:
                tokens.skip_attribute()
        slots.append(ir.Slot(kind, operand(tokens, kind), structs.get("byval"), structs.get("sret")))
    return slots


def _two_operands(tokens: Tokens) -> list[Operand]:
    kind = tokens.type()
    first, _, second = operand(tokens, kind), tokens.take(), operand(tokens, kind)
    return [first, second]


def _access(tokens: Tokens, opcode: str) -> ir.Instruction:
    if tokens.skip("atomic"):
        raise Unsupported("an atomic operation")
    kind = require_modelled(tokens.type())
    stored = [operand(tokens, kind)] if opcode == "store" else []
    tokens.expect(",")
    pointer = typed_operand(tokens)
    tokens.expect(",")
    tokens.expect("align")
    return (ir.Store if stored else ir.Load)([pointer, *stored], kind, tokens.number())


def _branch(tokens: Tokens) -> ir.Terminator:
    if tokens.skip("label"):
        return ir.Jump([], labels=[tokens.name()])
    value, labels = typed_operand(tokens), []
    while tokens.skip(",") and tokens.skip("label"):
        labels.append(tokens.name())
    if not tokens.skip("["):
        return ir.Branch([value], labels=labels)
    cases: dict[str, list[int]] = {}
    for _ in tokens.items("]"):
        case, _, _ = typed_operand(tokens), tokens.take(), tokens.take()
        assert isinstance(case, Constant)
        cases.setdefault(tokens.name(), []).append(case.number)
    cases.pop(labels[0], None)
    return ir.Switch([value], list(cases.values()), labels=[*cases, labels[0]])


def _call(tokens: Tokens) -> ir.Instruction:
    kind = tokens.type()
    if tokens.peek() == "(":
        tokens.skip_brackets()
    if tokens.skip("asm"):
        return _assembly(tokens, kind)
    callee, slots = operand(tokens, POINTER), read_slots(tokens)
    return ir.FunctionCall([callee, *(slot.operand for slot in slots)], require_modelled(kind), slots)


def _assembly(tokens: Tokens, kind: Type) -> ir.Barrier:
    """A constraint that starts with = is an output, in memory if * follows. One that is a number names an output."""
    while not tokens.peek().startswith('"'):
        tokens.take()
    code, _, listed = unescape(tokens.take()), tokens.take(), tokens.take().strip('"')
    if not _NO_ASSEMBLY.fullmatch(code):
        raise Assembly
    slots = read_slots(tokens)
    constraints = [each for each in listed.split(",") if each and not each.startswith("~")]
    returned = [at for at, each in enumerate(constraints) if each.startswith("=") and "*" not in each]
    slot_of = {at: slot for slot, at in enumerate(at for at in range(len(constraints)) if at not in returned)}
    names = [re.sub(r"[=&]", "", each) for each in constraints]
    shared = {}
    for at, name in enumerate(names):
        if number := re.match(r"[0-9]+", name):
            shared[int(number[0])] = slot_of[at]
        elif name.startswith("{") and at in slot_of and names.index(name) < at:  # both name one register
            shared[names.index(name)] = slot_of[at]
    kinds = map(require_modelled, kind.fields if isinstance(kind, Struct) else [kind])
    stores = [(slot_of[at], slots[slot].type, slot) for at, slot in shared.items() if at in slot_of]
    return ir.Barrier([slot.operand for slot in slots], list(zip(kinds, map(shared.get, returned))), stores)


def _other(tokens: Tokens, opcode: str) -> ir.Instruction:
    if opcode == "unreachable":
        return ir.DeadEnd([])
    if opcode == "fence":  # with one thread, it only holds the compiler back
        return ir.Barrier([], [], [])
    if opcode in _REFUSED:
        raise Unsupported(_REFUSED[opcode])
    kind = tokens.type()
    match opcode:
        case "alloca":
            tokens.expect(",")
            length = Constant(64, 1) if tokens.peek() == "align" else typed_operand(tokens)
            tokens.skip(",")
            tokens.expect("align")
            return ir.Allocate([length], kind, tokens.number())
        case "getelementptr":
            pointer, *indices = _further_operands(tokens)
            fixed, strides = indexed(kind, indices)
            return ir.Element([pointer, *(index for index, _ in strides)], fixed, [stride for _, stride in strides])
        case "select":
            return ir.Select([operand(tokens, kind), *_further_operands(tokens)])
        case "freeze":
            return ir.Freeze([operand(tokens, kind)])
        case "extractvalue":
            whole, _, index = operand(tokens, kind), tokens.take(), tokens.number()
            return ir.Extract([whole], index)
        case "insertvalue":
            whole, _, part, _ = operand(tokens, kind), tokens.take(), typed_operand(tokens), tokens.take()
            return ir.Insert([whole, part], tokens.number())
        case "phi":
            incoming = {}
            while tokens.skip("["):
                value, _, label, _ = operand(tokens, kind), tokens.take(), tokens.name(), tokens.take()
                incoming[label] = value
                tokens.skip(",")
            return ir.Phi(list(incoming.values()), list(incoming))
        case "ret":
            return ir.Return([] if kind is VOID else [operand(tokens, kind)])
    operand(tokens, kind)  # names floats and vectors, which most other opcodes work on
    if tokens.skip("to"):
        require_modelled(tokens.type())
    raise Unsupported(f"LLVM's '{opcode}'")


def _further_operands(tokens: Tokens) -> list[Operand]:
    operands = []
    while tokens.skip(",") and not tokens.peek().startswith("!"):
        operands.append(typed_operand(tokens))
    return operands
