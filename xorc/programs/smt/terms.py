"""A script's terms, as a graph that is cheap to walk. Each question to z3 costs tens of microseconds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import z3

from xorc.errors import InputError
from xorc.formula.names import printable
from xorc.programs.bitblast import Term, message_of
from xorc.programs.smt.pseudo_boolean import with_safe_coefficients
from xorc.programs.smt.script import Script, SmtName

BINDER = -1
"""The kind of a quantifier, a lambda or a bound variable. Other kinds are z3's `Z3_OP_…`."""


class Node:
    """There is one for each distinct term, so nodes compare by identity."""

    def __init__(self, term: Term, graph: Graph) -> None:
        self.term, self.graph = term, graph
        self.kind: int = term.decl().kind() if z3.is_app(term) else BINDER
        self.is_array: bool = term.sort_kind() == z3.Z3_ARRAY_SORT

    @cached_property
    def children(self) -> list[Node]:
        return [] if z3.is_var(self.term) else [self.graph.node(child) for child in self.term.children()]

    @cached_property
    def number(self) -> int | None:
        return int(self.term.as_long()) if self.kind == z3.Z3_OP_BNUM else None

    @property
    def is_declared(self) -> bool:
        return self.kind == z3.Z3_OP_UNINTERPRETED and not self.children


class Graph:
    def __init__(self) -> None:
        self.context = z3.Context()
        self._nodes: dict[int, Node] = {}

    def node(self, term: Term) -> Node:
        key = term.get_id()
        if key not in self._nodes:
            self._nodes[key] = Node(term, self)
        return self._nodes[key]

    def parse(self, script: Script, file: str) -> tuple[list[Node], dict[SmtName, Node]]:
        """The assertions, and the term of each name."""
        # z3 expands definitions as it parses, so an assertion about each name is the way to get its term.
        mentions = "".join(f"\n(assert (= {name.spelling} {name.spelling}))" for name in script.names)
        try:
            parsed = list(z3.parse_smt2_string(with_safe_coefficients(script.text) + mentions, ctx=self.context))
        except z3.Z3Exception as error:
            raise InputError(_parse_error(message_of(error), file)) from None
        split = len(parsed) - len(script.names)
        named = {name: self.node(mention.arg(0)) for name, mention in zip(script.names, parsed[split:], strict=True)}
        return [self.node(assertion) for assertion in parsed[:split]], named


def below(
    roots: Iterable[Node], seen: set[Node] | None = None, bodies: Mapping[Node, Sequence[Node]] | None = None
) -> Iterator[Node]:
    """The roots and their subterms that are not yet `seen`, going on through the `bodies` of defined names."""
    stack, seen, bodies = list(roots), set() if seen is None else seen, bodies or {}
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            yield node
            stack += bodies.get(node, node.children)


def is_word(sort: Term) -> bool:
    return sort.kind() in (z3.Z3_BOOL_SORT, z3.Z3_BV_SORT)


def is_table(sort: Term) -> bool:
    """Whether it is an array from one bit-vector to a word."""
    if sort.kind() != z3.Z3_ARRAY_SORT or not is_word(sort.range()):
        return False
    return bool(sort.domain().kind() == z3.Z3_BV_SORT and sort == z3.ArraySort(sort.domain(), sort.range()))


def width_of(sort: Term) -> int:
    return int(sort.size()) if sort.kind() == z3.Z3_BV_SORT else 1


def _parse_error(message: str, file: str) -> str:
    if match := re.search(r'line ([0-9]+) column [0-9]+: ([^\n]*?)(?:"\))?$', message, re.MULTILINE):
        return f"{file}:{match[1]}: {printable(match[2])}"
    return f"{file}: {message}"
