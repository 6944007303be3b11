"""A compiled file. Each part is read only when it is asked for, so what no run uses cannot get in the way."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from xorc.programs.c.llvm.debug import Debug, Location
from xorc.programs.c.llvm.function import PLACE, Function
from xorc.programs.c.llvm.operands import Constant, initial_values
from xorc.programs.c.llvm.tokens import NAME, Tokens, plain_name
from xorc.programs.c.llvm.types import Type, Unsupported

_TYPE = re.compile(rf"^(%{NAME}) = type (.*)", re.MULTILINE)
_GLOBAL = re.compile(rf"^@({NAME}) = (.*)", re.MULTILINE)
_DEFINITION = re.compile(rf"^define [^@\n]*@({NAME})\(.*(?:\n(?!}}).*)*", re.MULTILINE)
_WEAK = re.compile(rf"^declare [^@\n]*extern_weak [^@\n]*@({NAME})\(", re.MULTILINE)
_INTERNAL = ("define internal ", "define available_externally ")


class Global(NamedTuple):
    size: int
    is_constant: bool
    values: Iterator[tuple[int, Constant]]


class Module:
    def __init__(self, text: str, shown_path: Callable[[str], str]) -> None:
        self._types: dict[str, str] = dict(_TYPE.findall(text))
        self._debug = Debug(text, shown_path)
        self.globals = {plain_name(name): rest for name, rest in _GLOBAL.findall(text)}
        self.definitions = {plain_name(match[1]): match[0] for match in _DEFINITION.finditer(text)}
        self.weak_functions = set(map(plain_name, _WEAK.findall(text)))
        self.function, self._named_type = cache(self._read_function), cache(self._read_type)

    @property
    def external_functions(self) -> list[str]:
        return [name for name, text in self.definitions.items() if not text.startswith(_INTERNAL)]

    def location(self, function: str) -> Location | None:
        place = PLACE.search(self.definitions[function].partition("\n")[0])
        return place and self._debug.location(place[1])

    def variable(self, name: str) -> Global:
        tokens = self._tokens(self.globals[name])
        words: set[str] = set()
        while not words & {"global", "constant", "alias", "ifunc"}:
            words.add(tokens.take())
        if words & {"alias", "ifunc"}:
            raise Unsupported(f"the alias '{name}'")
        if words & {"external", "extern_weak"}:
            raise Unsupported(f"'{name}', a variable that is declared but not defined,")
        kind = tokens.type()
        return Global(kind.size, "constant" in words, initial_values(tokens, kind))

    def _tokens(self, line: str) -> Tokens:
        return Tokens(line, self._named_type)

    def _read_function(self, name: str) -> Function:
        return Function(self.definitions[name], self._tokens, self._debug)

    def _read_type(self, name: str) -> Type:
        return self._tokens("{}" if self._types[name] == "opaque" else self._types[name]).type()
