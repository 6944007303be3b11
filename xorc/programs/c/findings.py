"""Where a side channel depends on the secret, and the inputs that show it."""

from collections.abc import Mapping
from typing import Any, Literal

from xorc.errors import InputError
from xorc.programs.bind import parse_binding
from xorc.programs.c.options import Public, is_address
from xorc.records import NamedTuple

Inputs = Mapping[str, int | bytes]
Kind = Literal["branch", "address", "division"]


class StringBytes(bytes):
    """Bytes that were given as a string, which is meant to be followed by zeros."""


class CallSite(NamedTuple):
    """A line that calls `function`."""

    file: str
    line: int
    function: str


class _FindingFields(NamedTuple):
    file: str
    line: int
    kind: Kind
    inputs: tuple[Inputs, Inputs]


class Finding(_FindingFields):
    """A line whose branch, address or division depends on the secret. The attacker can tell the two `inputs` apart.

    `calls` lead from the entry to the line. `is_select` if the branch is only a `select`, which need not become a jump.
    They are not among its items, since callers unpack it into four.
    """

    calls: tuple[CallSite, ...] = ()
    is_select: bool = False

    def as_dict(self) -> dict[str, Any]:
        inputs = [{name: spell(value) for name, value in one.items()} for one in self.inputs]
        calls = [call._asdict() for call in self.calls]
        return self._asdict() | {"inputs": inputs, "calls": calls, "is_select": self.is_select}

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: this {self.kind} depends on the secret"


def spell(value: int | bytes) -> str:
    """As `--set` reads it."""
    return f"hex:{value.hex()}" if isinstance(value, bytes) else str(value)


def spell_inputs(inputs: Inputs) -> str:
    """
    >>> spell_inputs({"n": -3, "key": b"ab"})
    'n=-3 key=hex:6162'
    """
    return " ".join(f"{name}={spell(value)}" for name, value in inputs.items())


def parse_public(text: str) -> tuple[str, Public]:
    """Read NAME=VALUE, where the value is a number, the bytes of a buffer, or an address.

    >>> parse_public("key=hex:00ff"), parse_public("word=text:a=b"), parse_public("n=0x10")
    (('key', b'\\x00\\xff'), ('word', b'a=b'), ('n', 16))
    """
    name, _, value = text.partition("=")
    if value.startswith("text:"):
        return name.strip(), StringBytes(value.removeprefix("text:").encode(errors="surrogateescape"))
    if is_address(value.strip().lower()):
        return name.strip(), value.strip() if "&" in value else None
    if not value.startswith("hex:"):
        return parse_binding(text)
    try:
        return name.strip(), bytes.fromhex(value.removeprefix("hex:"))
    except ValueError:
        raise InputError(f"expected two hexadecimal digits for each byte, found {text!r}") from None
