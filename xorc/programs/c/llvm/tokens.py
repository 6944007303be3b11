"""A cursor over the tokens of one line, which can read names and types."""

import re
from collections.abc import Callable, Iterator, Mapping

from xorc.programs.c.llvm.types import (
    FLOAT_BYTES,
    POINTER,
    VOID,
    Array,
    FloatingPoint,
    Integer,
    Opaque,
    Struct,
    Type,
    Unsupported,
    Vector,
)

NAME = r'(?:"[^"]*"|[-\w.$]+)'
_TOKEN = re.compile(rf'[%@!#]{NAME}|c?"[^"]*"|[-+\w.$]+|\S')
_TYPE_START = re.compile(rf"i[0-9]+|ptr|void|{'|'.join(FLOAT_BYTES)}|[\[{{<]|%.*")


def unescape(quoted: str) -> bytes:
    r"""
    >>> unescape(r'"a\00\\"')
    b'a\x00\\'
    """
    raw = quoted.strip('"').encode()
    return re.sub(rb"\\(\\|[0-9A-Fa-f]{2})", lambda m: m[1] if m[1] == b"\\" else bytes.fromhex(m[1].decode()), raw)


def plain_name(spelled: str) -> str:
    return unescape(spelled).decode(errors="replace") if spelled.startswith('"') else spelled


class Tokens:
    """`renamed` has the symbols of the file that go by another name once it is linked."""

    def __init__(self, line: str, named_type: Callable[[str], Type], renamed: Mapping[str, str]) -> None:
        self._rest: list[str] = _TOKEN.findall(line)[::-1]
        self._named_type, self._renamed = named_type, renamed

    def peek(self) -> str:
        return self._rest[-1] if self._rest else ""

    def take(self) -> str:
        if not self._rest:
            raise Unsupported("this construct")
        return self._rest.pop()

    def skip(self, *options: str) -> bool:
        return self.peek() in options and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise Unsupported(f"LLVM's '{self.peek()}'")

    def name(self) -> str:
        token = self.take()
        name = plain_name(token[1:])
        return self._renamed.get(name, name) if token.startswith("@") else name

    def number(self) -> int:
        if not re.fullmatch(r"-?[0-9]+", self.peek()):
            raise Unsupported(f"LLVM's '{self.peek()}'")
        return int(self.take())

    def items(self, closing: str) -> Iterator[None]:
        """Stops before each item of a list with commas, for the caller to read it."""
        while not self.skip(closing):
            yield
            self.skip(",")

    def skip_attribute(self) -> None:
        if self.take() == "align":
            self.take()
        elif self.peek() == "(":
            self.skip_brackets()

    def skip_brackets(self) -> None:
        depth = 0
        while depth := depth + {"(": 1, ")": -1}.get(self.take(), 0):
            pass

    def type(self) -> Type:
        """The next type, after any flags and attributes."""
        while not _TYPE_START.fullmatch(self.peek()):
            self.skip_attribute()
        token = self.take()
        if token == "{":
            return self._struct(is_packed=False)
        if token == "<" and self.skip("{"):
            packed = self._struct(is_packed=True)
            self.expect(">")
            return packed
        if token in ("[", "<"):
            length, _, element, _ = self.number(), self.take(), self.type(), self.take()
            size = 1 << (length * element.size - 1).bit_length()
            return Array(length, element) if token == "[" else Opaque(Vector, size, size)
        if token in FLOAT_BYTES:
            return Opaque(FloatingPoint, FLOAT_BYTES[token], FLOAT_BYTES[token])
        if token.startswith("%"):
            return self._named_type(token)
        if self.peek() == "addrspace":
            raise Unsupported("an address space")
        return POINTER if token == "ptr" else VOID if token == "void" else Integer(int(token[1:]))

    def _struct(self, is_packed: bool) -> Struct:
        return Struct(tuple(self.type() for _ in self.items("}")), is_packed)
