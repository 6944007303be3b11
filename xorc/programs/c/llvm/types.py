"""LLVM's types, and how x86-64 lays them out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from xorc.records import NamedTuple

_PLAIN_C = "most libraries have plain C too, behind flags such as"


class Unsupported(Exception):
    """Names a construct that xorc does not model. It is an error only once a run reaches it."""

    def __str__(self) -> str:
        return f"{self.args[0]} is not supported"


class Poison(Unsupported):
    def __str__(self) -> str:
        return "undefined behaviour: an operation on constants, such as a shift by too many bits, has no value"


class Assembly(Unsupported):
    def __str__(self) -> str:
        return f"assembly is not supported unless it is empty; {_PLAIN_C} -U __x86_64__ -U __amd64__"


class Vector(Unsupported):
    def __str__(self) -> str:
        return f"a vector type is not supported; {_PLAIN_C} -U __SSE2__"


class FloatingPoint(Unsupported):
    def __str__(self) -> str:
        return "floating point is not supported"


class MissingSymbol(Unsupported):
    """Names a function or a variable that no file defines."""

    def __str__(self) -> str:
        return f"{self.args[0]}; add the file that defines it"


class Integer(NamedTuple):
    """An integer or a pointer."""

    width: int
    is_pointer: bool = False

    @property
    def stored_bytes(self) -> int:
        return (self.width + 7) // 8

    @property
    def align(self) -> int:
        return min(1 << (self.stored_bytes - 1).bit_length(), 16)

    @property
    def size(self) -> int:
        return _rounded_up(self.stored_bytes, self.align)


class Opaque(NamedTuple):
    """A type that may take up room in a struct, but whose values are not modelled."""

    refusal: type[Unsupported]
    size: int
    align: int


@dataclass(frozen=True)
class Array:
    length: int
    element: Type

    @property
    def size(self) -> int:
        return self.length * self.element.size

    @property
    def align(self) -> int:
        return self.element.align


@dataclass(frozen=True)
class Struct:
    fields: tuple[Type, ...]
    is_packed: bool = False

    @cached_property
    def align(self) -> int:
        return 1 if self.is_packed else max((field.align for field in self.fields), default=1)

    @cached_property
    def offsets(self) -> list[int]:
        offsets, end = [], 0
        for field in self.fields:
            offsets.append(end if self.is_packed else _rounded_up(end, field.align))
            end = offsets[-1] + field.size
        return offsets

    @cached_property
    def size(self) -> int:
        return _rounded_up(self.offsets[-1] + self.fields[-1].size, self.align) if self.fields else 0


Type = Integer | Opaque | Array | Struct

POINTER = Integer(64, is_pointer=True)
VOID = Struct(())
FLOAT_BYTES = {"half": 2, "bfloat": 2, "float": 4, "double": 8, "x86_fp80": 16, "fp128": 16}


def members(kind: Array | Struct) -> list[tuple[int, Type]]:
    """The fields or elements, each with its offset."""
    if isinstance(kind, Struct):
        return list(zip(kind.offsets, kind.fields))
    return [(at * kind.element.size, kind.element) for at in range(kind.length)]


def require_modelled(kind: Type) -> Type:
    if isinstance(kind, Opaque):
        raise kind.refusal
    if not isinstance(kind, Integer):
        for part in kind.fields if isinstance(kind, Struct) else [kind.element]:
            require_modelled(part)
    return kind


def _rounded_up(size: int, align: int) -> int:
    return -(-size // align) * align
