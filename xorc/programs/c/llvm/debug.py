"""What the debug information tells of the source: lines, scopes, and the names and types of variables."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, cached_property

from xorc.programs.c.llvm.source_types import Member, SourceType
from xorc.programs.c.llvm.tokens import plain_name
from xorc.records import NamedTuple

_NODE = re.compile(r"^(![0-9]+) = (.*)", re.MULTILINE)
_FIELD = re.compile(r'(\w+): ("[^"]*"|[^,)]*)')
_RECORDS = {"DW_TAG_structure_type": "struct", "DW_TAG_union_type": "union"}


class Location(NamedTuple):
    """A line, with the `scopes` that enclose it. Code that the optimiser has inlined has the place of the call."""

    file: str
    line: int
    scopes: frozenset[str] = frozenset()
    function: str = ""
    inlined_at: Location | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Variable(NamedTuple):
    """A variable of the source. `argument` counts from 1, and is 0 for a local. `type` is a node of the metadata."""

    name: str
    scope: str
    argument: int
    type: str


class DebugInfo:
    def __init__(self, text: str, shown_path: Callable[[str], str]) -> None:
        self._text, self._shown_path = text, shown_path
        self._fields, self._scope = cache(self._read_fields), cache(self._read_scope)
        self.location, self.type = cache(self._read_location), cache(self._read_type)

    def variable(self, node: str) -> Variable:
        fields = self._fields(node)
        if "var" in fields:  # a global
            return self.variable(fields["var"])
        name = plain_name(fields.get("name", ""))
        return Variable(name, fields.get("scope", ""), int(fields.get("arg", 0)), fields["type"])

    def result_type(self, function: str) -> SourceType:
        types = self._nodes[self._fields(self._fields(function)["type"])["types"]]
        return self.type(re.split(r"[{,}]", types)[1])

    @cached_property
    def _nodes(self) -> dict[str, str]:
        return dict(_NODE.findall(self._text))

    def _read_location(self, node: str) -> Location:
        """The location of an instruction or a function."""
        fields = self._fields(node)
        file, scopes, function = self._scope(node if "file" in fields else fields["scope"])
        inlined_at = self.location(fields["inlinedAt"]) if "inlinedAt" in fields else None
        return Location(file, int(fields.get("line", 0)), scopes, function, inlined_at)

    def _read_type(self, node: str) -> SourceType:
        if node not in self._nodes:
            return SourceType("void", 0)
        fields = self._fields(node)
        tag, size, base = fields.get("tag"), int(fields.get("size", 0)) // 8, fields.get("baseType", "null")
        name = plain_name(fields.get("name", ""))
        if "types" in fields:
            return SourceType("function", 0)
        if tag == "DW_TAG_pointer_type":
            return SourceType("pointer", size, target=lambda: self.type(base))
        if tag in _RECORDS:
            members = tuple(map(self._member, self._listed(fields, "DW_TAG_member")))
            spelling = name and f"{_RECORDS[tag]} {name}"
            return SourceType("record", size, spelling, members=members, is_union=tag == "DW_TAG_union_type")
        if tag == "DW_TAG_array_type":
            array = self.type(base)
            for extent in reversed(self._listed(fields, "DISubrange")):
                count = self._fields(extent).get("count", "")
                array = array.repeated(array.size * int(count) if count.isdigit() else 0)
            return array
        if tag == "DW_TAG_const_type":
            return self.type(base)._replace(is_const=True)
        if "encoding" not in fields:
            return self.type(base)._replace(spelling=name) if tag == "DW_TAG_typedef" else self.type(base)
        if fields["encoding"].startswith("DW_ATE_signed"):
            return SourceType("signed", size)
        return SourceType("record" if name.startswith("complex") else "unsigned", size)

    def _listed(self, fields: dict[str, str], kind: str) -> list[str]:
        nodes = re.findall(r"![0-9]+", self._nodes.get(fields.get("elements", ""), ""))
        return [node for node in nodes if kind in self._nodes[node]]

    def _member(self, node: str) -> Member:
        fields = self._fields(node)
        start, width = int(fields.get("offset", 0)), int(fields.get("size", 0))
        return Member(plain_name(fields.get("name", "")), start, width, self.type(fields["baseType"]))

    def _read_fields(self, node: str) -> dict[str, str]:
        return dict(_FIELD.findall(self._nodes[node]))

    def _read_scope(self, node: str) -> tuple[str, frozenset[str], str]:
        """Its file, itself and the scopes around it, and the name of its function."""
        fields = self._fields(node)
        file = self._shown_path(plain_name(self._fields(fields["file"])["filename"]))
        if "!DISubprogram" in self._nodes[node]:
            return file, frozenset([node]), plain_name(fields.get("name", ""))
        _, outer, function = self._scope(fields["scope"])
        return file, outer | {node}, function
