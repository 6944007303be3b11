"""The Universal Variability Language, at its Boolean level with group cardinalities.

The grammar is that of github.com/Universal-Variability-Language/uvl-parser. Indentation gives the tree, in which
features and groups alternate. A line goes on while a bracket is open.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from xorc.errors import InputError, Warn
from xorc.formats.builder import TRUE, FormulaBuilder
from xorc.formats.document import Document
from xorc.formats.feature_tree import FeatureTree
from xorc.formula import Formula
from xorc.formula.source import read_blocks
from xorc.records import replace

MAX_IMPORTS = 10_000
MAX_IMPORT_DEPTH = 100

_ID = r"""(?:"[^"\n]+"|\w[\w#§%?\\';]*+)"""
_QUOTED = re.compile(r'"[^"]*"')
_REFERENCE = re.compile(rf"{_ID}(?:\.{_ID})*+")
_WORD = re.compile(rf"""\n[ \t]*|{_REFERENCE.pattern}|//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|'[^'\n]*'|""|<=>|=>|[<>=!]=|\S""")
_CARDINALITY = re.compile(r"\[ ([0-9]{1,18})(?: \. \. ([0-9]{1,18}|\*))? \]")
_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_GROUPS = ("mandatory", "optional", "or", "alternative")
_ARITHMETIC = {"==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"}
_BINDING = {"(": 0, "<=>": 1, "=>": 2, "|": 3, "&": 4, "!": 5}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


@dataclass
class _Statement:
    """A line, and the lines that are indented under it."""

    place: str
    indent: int
    words: list[str] = field(default_factory=list)
    below: list["_Statement"] = field(default_factory=list)

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}")

    def refuse(self, what: str) -> NoReturn:
        self.fail(f"expected {what}, found {' '.join(self.words)[:40]!r}")


def read(document: Document) -> Formula:
    model = _UvlModel(FormulaBuilder(lambda: document.name), document.warn)
    model.builder.add([model.load(document, "", TRUE, ())[1]])
    for constraint in model.constraints:
        model.builder.require(model.literal_of(*constraint))
    return model.builder.formula()


class _UvlModel:
    """The features of an imported file get the `prefix` by which the importing file refers to them."""

    def __init__(self, builder: FormulaBuilder, warn: Warn) -> None:
        self.builder, self._warn, self._tree, self._imported = builder, warn, FeatureTree(builder), 0
        self.constraints: list[tuple[_Statement, list[str], str]] = []

    def load(self, document: Document, prefix: str, parent: int, importers: tuple[str, ...]) -> tuple[str, int]:
        """Add a file's tree, and return the name and the variable of its root."""
        sections = _sections(document)
        imports = dict(map(_import_of, sections.get("imports", ())))
        if not (roots := sections.get("features")):
            document.fail(1, "the model has no features")
        for line in roots[1:]:
            line.fail("a second root feature; a model has one")
        root: list[int] = []
        pending, groups = [(roots[0], parent, root)], []
        while pending:
            line, parent, siblings = pending.pop()
            name = (reference := self._declaration(line, prefix)).replace('"', "")
            if (alias := name.rpartition(".")[0]) in imports:
                imported = self._beside(document, line, imports[alias], importers)
                own_root, feature = self.load(imported, f"{prefix}{alias}.", parent, (*importers, document.name))
                if own_root != prefix + name:
                    line.fail(f"only the root of an imported model can be attached, which is {own_root!r}")
            elif "." in _QUOTED.sub("", reference):
                line.fail(f"nothing is imported as {alias!r}; a feature with a dot in its name needs quotes")
            else:
                feature = self._tree.add(line.place, prefix + name, parent)
            if siblings is root:
                root_name = prefix + name
            siblings.append(feature)
            for group in reversed(line.below):
                groups.append((feature, children := list[int](), *_bounds_of(group)))
                pending += [(child, feature, children) for child in reversed(group.below)]
        for each in groups:
            self._tree.group(*each)
        self.constraints += [(line, line.words, prefix) for line in _flat(sections.get("constraints", []))]
        return root_name, root[0]

    def _declaration(self, line: _Statement, prefix: str) -> str:
        """The name in a feature's line. Of its attributes only the constraints matter."""
        head = line.words[: line.words.index("{")] if "{" in line.words else line.words
        attributes = line.words[len(head) :]
        match head:
            case ["Integer" | "Real" | "String" as kind, _, *_]:
                line.fail(f"xorc does not read typed features, and this is of the type {kind}")
            case [*_, _, "cardinality", "[", _, "]"] | [*_, _, "cardinality", "[", _, ".", ".", _, "]"]:
                line.fail("xorc does not read feature cardinalities")
            case [name] | ["Boolean", name] if _REFERENCE.fullmatch(name) and name not in _GROUPS:
                if attributes[-1:] not in ([], ["}"]):
                    line.refuse("nothing after a feature's attributes")
                self.constraints += [(line, words, prefix) for words in _constraints_in(attributes)]
                return name
        return line.refuse("a feature")

    def _beside(self, document: Document, line: _Statement, path: str, importers: tuple[str, ...]) -> Document:
        if not os.path.isfile(document.name):
            line.fail("imports are read from beside the file, so give the model by its path")
        name = os.path.join(os.path.dirname(document.name), path)
        if name in (*importers, document.name):
            line.fail(f"{name} imports itself")
        self._imported += 1
        if self._imported > MAX_IMPORTS or len(importers) >= MAX_IMPORT_DEPTH:
            line.fail(f"the imports are past the limit of {MAX_IMPORTS} in all, and {MAX_IMPORT_DEPTH} deep")
        try:
            return replace(document, name=name, data=b"".join(read_blocks(name)))
        except InputError as error:
            line.fail(f"cannot import {error}")

    def literal_of(self, line: _Statement, words: list[str], prefix: str) -> int:
        """Dijkstra's shunting yard, which needs no recursion. An operator is held with its number of operands."""
        if not _ARITHMETIC.isdisjoint(words):
            line.fail("xorc does not read arithmetic constraints, only Boolean ones")
        operands: list[int] = []
        operators: list[tuple[str, int]] = []
        wants_operand = True
        for at, word in enumerate(["(", *words, ")"]):
            if wants_operand and word in ("(", "!"):
                operators.append((word, 1))
            elif wants_operand and word not in _BINDING and _REFERENCE.fullmatch(word):
                operands.append(self._tree.find(line.place, prefix + word.replace('"', "")))
                wants_operand = False
            elif wants_operand or word not in (")", "&", "|", "=>", "<=>"):
                found = "the end" if at > len(words) else repr(word[:40])
                line.fail(f"expected {'a feature' if wants_operand else 'an operator'}, found {found}")
            else:
                loosest = _BINDING.get(word, 1) + (word in ("&", "|"))  # a run of these two is one gate
                while _BINDING[operators[-1][0]] >= loosest:
                    operator, count = operators.pop()
                    if operator == word == "=>":
                        self._warn(f"{line.place}: 'A => B => C' is read as '(A => B) => C', as UVL's grammar has it")
                    operands[-count:] = [self._gate(operator, operands[-count:])]
                if word == ")":
                    operators.pop()
                else:
                    operators.append((word, operators.pop()[1] + 1 if operators[-1][0] == word else 2))
                    wants_operand = True
        return operands[0]

    def _gate(self, operator: str, inputs: list[int]) -> int:
        match operator:
            case "!":
                return -inputs[0]
            case "&":
                return self.builder.all_of(inputs)
            case "|":
                return self.builder.any_of(inputs)
            case "=>":
                return self.builder.any_of([-inputs[0], inputs[1]])
        return -self.builder.xor(*inputs)


def _lines(document: Document) -> Iterator[_Statement]:
    number, line, closers = 0, _Statement("", 0), list[str]()
    for word in _WORD.findall(f"\n{document.text}\n"):
        if word[0] == "\n":
            number += 1
            if not closers:
                if line.words:
                    yield line
                line = _Statement(f"{document.name}:{number}", len(word[1:].expandtabs()))
        elif word[:2] in ("//", "/*"):
            if word[1] == "*" and not word[2:].endswith("*/"):
                document.fail(number, "this comment is never closed")
            number += word.count("\n")
        else:
            if word in _CLOSERS:
                closers.append(_CLOSERS[word])
            elif word in (")", "]", "}") and (not closers or closers.pop() != word):
                document.fail(number, f"this '{word}' closes no bracket")
            line.words.append(word)
    if closers:
        line.fail(f"a '{closers[0]}' is missing; the file may be cut short")


def _sections(document: Document) -> dict[str, list[_Statement]]:
    path = [top := _Statement("", -1)]
    for line in _lines(document):
        while path[-1].indent >= line.indent:
            path.pop()
        siblings = path[-1].below
        if siblings and siblings[-1].indent != line.indent:
            line.fail("this line's indentation matches that of no line above it")
        siblings.append(line)
        path.append(line)
    sections: dict[str, list[_Statement]] = {}
    for line in top.below:
        keyword = line.words[0]
        if keyword not in _SECTIONS or (line.below if keyword == "namespace" else line.words[1:]):
            line.refuse(f"one of {', '.join(_SECTIONS)}")
        sections.setdefault(keyword, []).extend(line.below)
    _flat(sections.get("imports", []) + sections.get("include", []))
    return sections


def _flat(lines: list[_Statement]) -> list[_Statement]:
    for line in lines:
        if line.below:
            line.below[0].fail("this line is indented further than the one above it")
    return lines


def _import_of(line: _Statement) -> tuple[str, str]:
    """The alias, and the path of the file."""
    match line.words:
        case [reference as alias] | [reference, "as", alias] if (
            _REFERENCE.fullmatch(reference) and "/" not in reference
        ):
            return alias.replace('"', ""), os.path.join(*reference.replace('"', "").split(".")) + ".uvl"
    return line.refuse("an import such as 'folder.model as alias'")


def _bounds_of(group: _Statement) -> tuple[int, int | None]:
    keyword = " ".join(group.words)
    if not (match := _CARDINALITY.fullmatch(keyword)) and keyword not in _GROUPS:
        group.refuse(f"a group: {', '.join(_GROUPS)} or [1..2]")
    if not group.below:
        group.fail("this group has no features")
    if not match:
        least = {"mandatory": len(group.below), "optional": 0}.get(keyword, 1)
        return least, 1 if keyword == "alternative" else None
    least, most = int(match[1]), None if match[2] == "*" else int(match[2] or match[1])
    if most is not None and least > most:
        group.fail(f"the cardinality [{least}..{most}] runs backwards")
    return least, most


def _end_of_item(words: list[str], at: int) -> int:
    """Where the comma or closing bracket is that ends an item of a list."""
    depth = 0
    while at < len(words) and (depth or words[at] not in (",", "]", "}", ")")):
        depth += (words[at] in _CLOSERS) - (words[at] in ("]", "}", ")"))
        at += 1
    return at


def _constraints_in(attributes: list[str]) -> Iterator[list[str]]:
    at = 0
    while (at := at + 1) < len(attributes):
        if attributes[at - 1] not in ("{", ","):
            continue
        if attributes[at] == "constraint":
            yield attributes[at + 1 : (at := _end_of_item(attributes, at))]
        elif attributes[at : at + 2] == ["constraints", "["] and attributes[(at := at + 1) + 1] != "]":
            while attributes[at] != "]":
                yield attributes[at + 1 : (at := _end_of_item(attributes, at + 1))]
