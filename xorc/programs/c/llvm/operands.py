"""Registers and constants."""

import re
from collections.abc import Iterator

from xorc.programs.c.llvm.tokens import Tokens, unescape
from xorc.programs.c.llvm.types import (
    Array,
    Integer,
    Poison,
    Struct,
    Type,
    Unsupported,
    Vector,
    members,
    require_modelled,
)
from xorc.records import NamedTuple

_OPERAND_START = re.compile(
    r"[%@].*|-?[0-9].*|true|false|null|undef|poison|zeroinitializer|getelementptr|ptrtoint|inttoptr|add|sub|xor|trunc"
    r"|blockaddress|[\[{<]"
)
ADDRESS_AS_NUMBER = "using an address as a number"


class Constant(NamedTuple):
    """A number, plus the address of a global if there is a `base`."""

    width: int
    number: int
    base: str | None = None


class Undefined(NamedTuple):
    """Any bits, or poison, which no run may use."""

    width: int
    is_poison: bool


class Aggregate(NamedTuple):
    """A constant struct in registers."""

    parts: tuple["Operand", ...]


Operand = str | Constant | Undefined | Aggregate
"""A string names a register."""


def at_operand(tokens: Tokens) -> bool:
    return bool(_OPERAND_START.fullmatch(tokens.peek()))


def typed_operand(tokens: Tokens) -> Operand:
    return operand(tokens, tokens.type())


def operand(tokens: Tokens, kind: Type) -> Operand:
    require_modelled(kind)
    if tokens.peek().startswith("%"):
        return tokens.name()
    if tokens.peek() in ("undef", "poison", "zeroinitializer"):
        return _throughout(kind, tokens.take())
    if tokens.skip("{"):
        return Aggregate(tuple(typed_operand(tokens) for _ in tokens.items("}")))
    return _constant(tokens, kind)


def indexed(kind: Type, indices: list[Operand]) -> tuple[int, list[tuple[Operand, int]]]:
    """What a getelementptr adds: a fixed offset, and each index into an array with its stride."""
    fixed, strides = 0, []
    kind = Array(0, kind)
    for index in indices:
        if isinstance(kind, Array):
            kind = kind.element
            strides.append((index, kind.size))
        elif isinstance(kind, Struct) and isinstance(index, Constant):
            fixed, kind = fixed + kind.offsets[index.number], kind.fields[index.number]
        else:
            raise Vector
    return fixed, strides


def initial_values(tokens: Tokens, kind: Type, offset: int = 0) -> Iterator[tuple[int, Constant]]:
    """The constants of a global's initialiser, each with its offset. What they leave out is zero.

    So is poison, which the optimiser puts in the gaps of a table that it makes of a `switch`. No run uses those.
    """
    if tokens.skip("zeroinitializer", "undef", "poison"):
        return
    if not isinstance(kind, Array | Struct):
        yield offset, _constant(tokens, require_modelled(kind))
    elif tokens.peek().startswith('c"'):
        yield from ((at, Constant(8, byte)) for at, byte in enumerate(unescape(tokens.take()[1:]), offset))
    else:
        is_packed = tokens.skip("<")
        closing = "]" if tokens.take() == "[" else "}"
        for _, (at, _) in zip(tokens.items(closing), members(kind)):
            yield from initial_values(tokens, tokens.type(), offset + at)
        if is_packed:
            tokens.expect(">")


def _throughout(kind: Type, word: str) -> Operand:
    if isinstance(kind, Array | Struct):
        return Aggregate(tuple(_throughout(part, word) for _, part in members(kind)))
    assert isinstance(kind, Integer)
    return Constant(kind.width, 0) if word == "zeroinitializer" else Undefined(kind.width, word == "poison")


def _constant(tokens: Tokens, kind: Type) -> Constant:
    if not isinstance(kind, Integer):
        raise Unsupported("a constant aggregate")
    token = tokens.peek()
    if token.startswith("@"):
        return Constant(kind.width, 0, tokens.name())
    if tokens.skip("true", "false", "null"):
        return Constant(kind.width, int(token == "true"))
    if tokens.skip("undef", "poison"):
        raise Poison
    if token == "blockaddress":
        raise Unsupported("the address of a label")
    if tokens.skip("getelementptr", "ptrtoint", "inttoptr", "add", "sub", "xor", "trunc"):
        while tokens.take() != "(":
            pass
        value = _expression(tokens, token)
        if value.base and kind.width != value.width:
            raise Unsupported(ADDRESS_AS_NUMBER)
        return value._replace(width=kind.width)
    return Constant(kind.width, tokens.number())


def _expression(tokens: Tokens, name: str) -> Constant:
    """The compiler folds all that it can, so what is left involves the address of a global."""
    if name == "getelementptr":
        kind = tokens.type()
        tokens.expect(",")
        start, *indices = (_constant(tokens, tokens.type()) for _ in tokens.items(")"))
        fixed, strides = indexed(kind, [*indices])
        steps = sum(index.number * stride for index, stride in strides if isinstance(index, Constant))
        return start._replace(number=start.number + fixed + steps)
    first = _constant(tokens, tokens.type())
    if tokens.skip("to"):
        tokens.type()
        tokens.expect(")")
        return first
    tokens.expect(",")
    second = _constant(tokens, tokens.type())
    tokens.expect(")")
    if name == "add" and not (first.base and second.base):
        return Constant(first.width, first.number + second.number, first.base or second.base)
    if name == "sub" and second.base in (None, first.base):
        return Constant(first.width, first.number - second.number, None if second.base else first.base)
    raise Unsupported(ADDRESS_AS_NUMBER)
