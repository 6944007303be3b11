"""What a caller may say about a C program."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, get_args

from xorc.errors import InputError
from xorc.flag import Flag

SideChannel = Literal["branches", "addresses", "divisions"]
Level = Literal["0", "1", "2", "3", "s", "z"]
Public = int | bytes | str | None
"""The value of a public input. Bytes are in the order of memory, and a number is stored lowest byte first.

A pointer may be None or "null", or "&NAME" for the address of a global or a function.
"""

MAX_BUFFER_BYTES = 1 << 16
_GROUP = "C programs"


@dataclass(frozen=True, kw_only=True)
class COptions:
    """The flags for C, checked. A lone string may stand for a tuple of one."""

    function: Annotated[
        tuple[str, ...],
        Flag("the entry (default: the only external function, else main); leak takes several", "NAME", group=_GROUP),
    ] = ()
    size: Mapping[str, int] = field(default_factory=dict)
    observe: Annotated[tuple[SideChannel, ...], Flag("a side channel that the attacker sees", group=_GROUP)] = ()
    constant_time: Annotated[
        bool, Flag("observe branches, addresses and divisions, with --max-bits 0; stop at the verdict", group=_GROUP)
    ] = False
    known: Annotated[
        tuple[str, ...],
        Flag("an input or output that the attacker knows, whatever its value", "PATH[=LOW..HIGH]", group=_GROUP),
    ] = ()
    secret: Annotated[
        tuple[str, ...], Flag("a global that is secret, or the range of any secret", "PATH[=LOW..HIGH]", group=_GROUP)
    ] = ()
    optimise: Annotated[Level, Flag("observe the code as optimised at this level", "LEVEL", "-O", group=_GROUP)] = "0"
    allow_select: Annotated[bool, Flag("let a select on a secret pass, with a note", group=_GROUP)] = False
    aligned: Annotated[bool, Flag("take each object to start on a cache line", group=_GROUP)] = False
    line_bytes: Annotated[int, Flag("the size of a cache line", "BYTES", group=_GROUP)] = 64
    unwind: Annotated[
        int, Flag("the most rounds of a loop of no fixed length, or levels of recursion", "N", group=_GROUP)
    ] = 4096
    retries: Annotated[
        int | None,
        Flag("follow rejection sampling for only so many rounds more than the tried inputs need", "N", group=_GROUP),
    ] = None
    wrap: Annotated[
        bool, Flag("let signed arithmetic wrap around, pointers stray, and accesses be misaligned", group=_GROUP)
    ] = False
    define: Annotated[tuple[str, ...], Flag("define a macro", "NAME[=VALUE]", "-D", group=_GROUP)] = ()
    undefine: Annotated[tuple[str, ...], Flag("undefine a macro", "NAME", "-U", group=_GROUP)] = ()
    include: Annotated[tuple[str, ...], Flag("look for headers here", "FOLDER", "-I", group=_GROUP)] = ()
    compile_commands: Annotated[
        str | None, Flag("take each file's flags, and missing files, from this database", "FILE", group=_GROUP)
    ] = None

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "function", tuple(dict.fromkeys(_texts("function", () if self.function is None else self.function)))
        )
        if self.compile_commands is not None:
            object.__setattr__(self, "compile_commands", _texts("compile-commands", [self.compile_commands])[0])
        for name in ("observe", "known", "secret", "define", "undefine", "include"):
            object.__setattr__(self, name, _texts(name, getattr(self, name)))
        for name in {re.split(r"[=(]", macro)[0] for macro in self.define} & set(self.undefine):
            raise InputError(f"'{name}' has both -D and -U; give one of them")
        object.__setattr__(self, "optimise", str(self.optimise).removeprefix("-").removeprefix("O"))
        if self.optimise not in get_args(Level):
            raise InputError(f"optimise must be one of {', '.join(get_args(Level))}, not {self.optimise!r}")
        for channel in self.observe:
            if channel not in get_args(SideChannel):
                raise InputError(f"observe must be branches, addresses or divisions, not {channel!r}")
        if not isinstance(self.size, Mapping):
            raise InputError(f"size must map the names of pointer parameters to bytes, not {self.size!r}")
        for name, size in self.size.items():
            if not isinstance(name, str):
                raise InputError(f"size must map the names of pointers to bytes, not {name!r}")
            if not isinstance(size, int) or not 0 <= size <= MAX_BUFFER_BYTES:
                raise InputError(f"the size of '{name}' must be from 0 to {MAX_BUFFER_BYTES} bytes, not {size!r}")
        if not isinstance(self.line_bytes, int) or self.line_bytes not in (1 << power for power in range(31)):
            raise InputError(f"line-bytes must be a power of two up to 2^30, not {self.line_bytes!r}")
        if not isinstance(self.unwind, int) or self.unwind < 0:
            raise InputError(f"unwind must be a whole number from 0, not {self.unwind!r}")
        if self.retries is not None and not (isinstance(self.retries, int) and self.retries > 0):
            raise InputError(f"retries must be a whole number from 1, not {self.retries!r}")

    @property
    def channels(self) -> tuple[SideChannel, ...]:
        return get_args(SideChannel) if self.constant_time else self.observe


def is_address(value: Public) -> bool:
    """Whether it is a value for a pointer itself, and not for its buffer."""
    return value is None or (isinstance(value, str) and (value == "null" or value.startswith("&")))


def parse_sizes(texts: Iterable[str]) -> dict[str, int]:
    """Read each NAME=BYTES.

    >>> parse_sizes(["key=16", "text=0x20"])
    {'key': 16, 'text': 32}
    """
    sizes: dict[str, int] = {}
    for text in texts:
        name, _, number = map(str.strip, text.partition("="))
        try:
            size = int(number, 0)
        except ValueError:
            raise InputError(f"expected NAME=BYTES, such as key=16, found {text!r}") from None
        if sizes.setdefault(name, size) != size:
            raise InputError(f"'{name}' is given two sizes")
    return sizes


def _texts(name: str, given: Any) -> tuple[str, ...]:
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    texts = tuple(os.fspath(item) if isinstance(item, os.PathLike) else item for item in items)
    for text in texts:
        if not isinstance(text, str) or not text or "\0" in text:
            raise InputError(f"{name} takes text that is not empty, not {text!r}")
    return texts
