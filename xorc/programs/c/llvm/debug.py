"""What the debug information tells of the source: lines, scopes, and the names and types of variables."""

import re
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from xorc.programs.c.llvm.tokens import plain_name

_NODE = re.compile(r"^(![0-9]+) = (.*)", re.MULTILINE)
_FIELD = re.compile(r'(\w+): ("[^"]*"|[^,)]*)')

Shape = Literal["signed", "unsigned", "pointer", "record", "void"]


class Location(NamedTuple):
    """`scopes` are the blocks that enclose it."""

    file: str
    line: int
    scopes: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Variable(NamedTuple):
    """`argument` counts from 1, and is 0 for a local."""

    name: str
    scope: str
    argument: int
    shape: Shape

    @property
    def is_empty(self) -> bool:
        return self.shape == "void"


class Debug:
    def __init__(self, text: str, shown_path: Callable[[str], str]) -> None:
        self._nodes: dict[str, str] = dict(_NODE.findall(text))
        self._shown_path = shown_path
        self._fields, self._scope = cache(self._read_fields), cache(self._read_scope)

    def location(self, node: str) -> Location:
        """Of an instruction or a function."""
        fields = self._fields(node)
        file, scopes = self._scope(node if "file" in fields else fields["scope"])
        return Location(file, int(fields.get("line", 0)), scopes)

    def variable(self, node: str) -> Variable:
        fields = self._fields(node)
        name = plain_name(fields.get("name", ""))
        return Variable(name, fields["scope"], int(fields.get("arg", 0)), self._shape(fields["type"]))

    def result_shape(self, function: str) -> Shape:
        types = self._nodes[self._fields(self._fields(function)["type"])["types"]]
        return self._shape(re.split(r"[{,}]", types)[1])

    def _shape(self, node: str) -> Shape:
        if node not in self._nodes:
            return "void"
        fields = self._fields(node)
        if fields.get("tag") == "DW_TAG_pointer_type":
            return "pointer"
        if fields.get("tag") in ("DW_TAG_structure_type", "DW_TAG_union_type", "DW_TAG_array_type"):
            return "record" if "size" in fields else "void"
        if "encoding" not in fields:
            return self._shape(fields.get("baseType", "null"))
        if fields["encoding"].startswith("DW_ATE_signed"):
            return "signed"
        return "record" if fields["name"].startswith('"complex') else "unsigned"

    def _read_fields(self, node: str) -> dict[str, str]:
        return dict(_FIELD.findall(self._nodes[node]))

    def _read_scope(self, node: str) -> tuple[str, frozenset[str]]:
        fields = self._fields(node)
        outer = frozenset() if "!DISubprogram" in self._nodes[node] else self._scope(fields["scope"])[1]
        return self._shown_path(plain_name(self._fields(fields["file"])["filename"])), outer | {node}
