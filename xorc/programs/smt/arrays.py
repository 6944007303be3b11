"""Rewrite terms so that no array is left in them, and the other terms can take just the values that they could.

A read passes through stores and choices down to a declared array, where it becomes a fresh constant. Reads at
equal indices must agree (Ackermann). Arrays too large to compare cell by cell are compared at every index in
use and at one that stands for all the rest (Bradley, Manna and Sipma).
"""

from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping
from itertools import combinations

import z3

from xorc.errors import InputError
from xorc.formula.names import printable
from xorc.programs.bitblast import ONLY, Term, fresh
from xorc.programs.smt.pseudo_boolean import RELATIONS, as_sum
from xorc.programs.smt.terms import BINDER, Graph, Node, below, is_table

MOST_CELLS = 1024
"""An array of up to this many cells is small: it is taken whole."""

Question = tuple[Node, Node | None]
"""A term whose value is wanted, or an array and the index to read it at."""

Steps = Generator[Question, Node, Node]


def all_cells(array: Node) -> range | None:
    """The indices of a small array."""
    width = array.term.domain().size()
    return range(1 << width) if width < MOST_CELLS.bit_length() else None


class Arrays:
    def __init__(self, graph: Graph, definitions: Mapping[Node, Node], file: str) -> None:
        self._graph, self._definitions, self._file = graph, definitions, file
        self._answers: dict[Question, Node] = {}
        self._indices: dict[Node, Node] = {}
        self._stored_at: set[Node] = set()
        self._comparisons: list[tuple[Node, Node, Term]] = []
        self._unnamed: dict[int, Node] = {}
        self.reads: defaultdict[Node, dict[Node, Node]] = defaultdict(dict)
        """For each declared array, the constant that stands for the read at each index."""

    def rewrite(self, node: Node) -> Node:
        return self._answer((node, None))

    def cell(self, array: Node, at: int) -> Node:
        return self._answer((array, self._numeral(array, at)))

    def is_compared(self, array: Node) -> bool:
        """Whether a comparison of large arrays takes in this declared one."""
        return self._unnamed.get(array.term.domain().size()) in self.reads[array]

    def lemmas(self) -> Iterator[Term]:
        """What the fresh constants must meet, for all that has been rewritten so far."""
        for width, unnamed in self._unnamed.items():
            stored = [index for index in self._indices_of(width) if index in self._stored_at]
            if len(stored) >> width:
                raise InputError(f"{self._file}: cannot compare arrays that have more stores than cells")
            yield from (unnamed.term != index.term for index in stored)
        for left, right, same in self._comparisons:
            for index in self._indices_of(left.term.domain().size()):
                yield z3.Implies(same, self._answer((left, index)).term == self._answer((right, index)).term)
        for reads in self.reads.values():
            others = [index for index in reads if index.number is not None]
            for index in [index for index in reads if index.number is None]:
                for other in others:
                    yield z3.Implies(index.term == other.term, reads[index].term == reads[other].term)
                others.append(index)

    def _answer(self, question: Question) -> Node:
        """Recursion with a stack of its own, since generated terms nest thousands deep."""
        stack = [(question, self._steps(*question))]
        answer = self._answers.get(question)
        while question not in self._answers:
            asked, steps = stack[-1]
            try:
                needed = next(steps) if answer is None else steps.send(answer)
            except StopIteration as stop:
                answer = self._answers[asked] = stop.value
                stack.pop()
            else:
                if (answer := self._answers.get(needed)) is None:
                    stack.append((needed, self._steps(*needed)))
        return self._answers[question]

    def _steps(self, node: Node, index: Node | None) -> Steps:
        return self._value(node) if index is None else self._read(node, index)

    def _value(self, node: Node) -> Steps:
        parts = node.children
        if node.kind == BINDER or not parts:
            return node
        if not any(part.is_array for part in parts):
            values = []
            for part in parts:
                values.append((yield part, None))
            if node.kind in RELATIONS:
                return self._graph.node(as_sum(node.term, [each.term for each in values]))
            return node if values == parts else self._graph.node(node.term.decl()(*(each.term for each in values)))
        if not parts[0].is_array or not is_table(parts[0].term.sort()):
            raise self._refusal(node)
        if node.kind == z3.Z3_OP_SELECT:
            return (yield parts[0], (yield from self._index(parts[1])))
        if node.kind not in (z3.Z3_OP_EQ, z3.Z3_OP_DISTINCT):
            raise self._refusal(node)
        claims = []
        for left, right in combinations(parts, 2):
            same = yield from self._compare(left, right)
            claims.append(same if node.kind == z3.Z3_OP_EQ else z3.Not(same))
        return self._graph.node(z3.And(claims))

    def _read(self, array: Node, index: Node) -> Steps:
        parts = array.children
        if array in self._definitions:
            return (yield self._definitions[array], index)
        if array.is_declared:
            self.reads[array][index] = self._graph.node(fresh(array.term.range()))
            return self.reads[array][index]
        if array.kind == z3.Z3_OP_CONST_ARRAY:
            return (yield parts[0], None)
        if array.kind == z3.Z3_OP_STORE:
            place = yield from self._index(parts[1])
            self._stored_at.add(place)
            if place is index:
                return (yield parts[2], None)
            if place.number is not None and index.number is not None:
                return (yield parts[0], index)
            return self._choice(place.term == index.term, (yield parts[2], None), (yield parts[0], index))
        if array.kind == z3.Z3_OP_ITE:
            return self._choice((yield parts[0], None).term, (yield parts[1], index), (yield parts[2], index))
        if array.kind != BINDER:
            raise self._refusal(array)
        if index in self._unnamed.values() and any(z3.is_var(node.term) for node in below(parts)):
            raise InputError(f"{self._file}: cannot compare large arrays that a lambda or a quantifier fills")
        return (yield self._graph.node(z3.substitute_vars(parts[0].term, index.term)), None)

    def _compare(self, left: Node, right: Node) -> Generator[Question, Node, Term]:
        if cells := all_cells(left):
            claims = []
            for at in cells:
                index = self._numeral(left, at)
                claims.append((yield left, index).term == (yield right, index).term)
            return z3.And(claims)
        # The arrays agree at this index only if they agree everywhere, which a lemma will say.
        sort = left.term.domain()
        witness = yield from self._index(self._graph.node(fresh(sort)))
        if sort.size() not in self._unnamed:
            self._unnamed[sort.size()] = yield from self._index(self._graph.node(fresh(sort)))
        yield left, self._unnamed[sort.size()]
        yield right, self._unnamed[sort.size()]
        same = (yield left, witness).term == (yield right, witness).term
        self._comparisons.append((left, right, same))
        return same

    def _index(self, node: Node) -> Steps:
        """Simplified, so that a constant index is a numeral however it was written."""
        if node not in self._indices:
            self._indices[node] = self._graph.node(z3.simplify((yield node, None).term))
        return self._indices[node]

    def _numeral(self, array: Node, at: int) -> Node:
        index = self._graph.node(z3.BitVecVal(at, array.term.domain()))
        return self._indices.setdefault(index, index)

    def _indices_of(self, width: int) -> list[Node]:
        return [index for index in dict.fromkeys(self._indices.values()) if index.term.size() == width]

    def _choice(self, condition: Term, then: Node, otherwise: Node) -> Node:
        return then if then is otherwise else self._graph.node(z3.If(condition, then.term, otherwise.term))

    def _refusal(self, node: Node) -> InputError:
        array = node if node.is_array else next(part for part in node.children if part.is_array)
        operation, sort = printable(node.term.decl().name()), " ".join(array.term.sort().sexpr().split())
        return InputError(f"{self._file}: cannot blast '{operation}' on the sort {sort}; {ONLY}")
