"""A compiled file. Each part is read only when it is asked for, so what no run uses cannot get in the way."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from xorc.programs.c.llvm.debug import DebugInfo, Location
from xorc.programs.c.llvm.function import PLACE, Function
from xorc.programs.c.llvm.operands import Constant, initial_values
from xorc.programs.c.llvm.source_types import BYTE, SourceType
from xorc.programs.c.llvm.tokens import NAME, Tokens, plain_name
from xorc.programs.c.llvm.types import Type, Unsupported
from xorc.records import NamedTuple

_TYPE = re.compile(rf"^(%{NAME}) = type (.*)", re.MULTILINE)
_GLOBAL = re.compile(rf"^@({NAME}) = (.*)", re.MULTILINE)
_DEFINITION = re.compile(rf"^define ([^@\n]*@({NAME})\(.*(?:\n(?!}}).*)*)", re.MULTILINE)
_DECLARATION = re.compile(rf"^declare ([^@\n]*)@({NAME})\(", re.MULTILINE)
_MENTION = re.compile(rf'@({NAME})|"[^"]*"')
_ALIGN = re.compile(r', align ([0-9]+)[^"]*$')


class Global(NamedTuple):
    size: int
    align: int
    is_constant: bool
    values: Iterator[tuple[int, Constant]]


class Module:
    """One compiled file. `globals` and `definitions` hold the text of the variables and functions that it defines.

    `wanted` has those that it only declares, and whether it can do without each. The linker fills in `renamed`.
    """

    def __init__(self, file: str, text: str, shown_path: Callable[[str], str]) -> None:
        self.file = file
        self._types: dict[str, str] = dict(_TYPE.findall(text))
        self._debug = DebugInfo(text, shown_path)
        variables = {plain_name(name): rest for name, rest in _GLOBAL.findall(text)}
        self.globals: dict[str, str] = {name: rest for name, rest in variables.items() if not rest.startswith("extern")}
        self.definitions: dict[str, str] = {plain_name(name): rest for rest, name in _DEFINITION.findall(text)}
        self.wanted_variables = variables.keys() - self.globals.keys()
        self.wanted = {plain_name(name): "extern_weak " in rest for rest, name in _DECLARATION.findall(text)}
        self.wanted |= {name: variables[name].startswith("extern_weak") for name in self.wanted_variables}
        self.renamed: dict[str, str] = {}
        self.function, self._named_type = cache(self._read_function), cache(self._read_type)

    def linkage(self, name: str) -> str:
        """The first word of its definition."""
        return (self.definitions.get(name) or self.globals[name]).partition(" ")[0]

    def mentions(self, name: str) -> set[str]:
        """The linked names of the functions and variables that its definition refers to."""
        names = map(plain_name, filter(None, _MENTION.findall(self.definitions.get(name) or self.globals[name])))
        return {self.renamed.get(each, each) for each in names}

    def only_loads(self, function: str, variable: str) -> bool:
        """Whether each mention of the variable in the function is a plain load of it."""
        text, name = self.definitions[function], re.escape(variable)
        return len(re.findall(rf"= load \w+, ptr @{name},", text)) == len(re.findall(rf'@"?{name}(?![\w.$])', text)) > 0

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
        kind, align = tokens.type(), _ALIGN.search(self.globals[name])
        return Global(kind.size, int(align[1]) if align else 1, "constant" in words, initial_values(tokens, kind))

    def source_type(self, name: str) -> SourceType:
        """The type of a variable, or bytes if it has no debug information."""
        if place := PLACE.search(self.globals[name].rpartition('"')[2]):
            return self._debug.type(self._debug.variable(place[1]).type)
        return BYTE.repeated(self.variable(name).size)

    def _tokens(self, line: str) -> Tokens:
        return Tokens(line, self._named_type, self.renamed)

    def _read_function(self, name: str) -> Function:
        return Function(self.definitions[name], self._tokens, self._debug)

    def _read_type(self, name: str) -> Type:
        return self._tokens("{}" if self._types[name] == "opaque" else self._types[name]).type()
