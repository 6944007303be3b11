"""Find the declared names that assertions define: generators write `(assert (= t …))` for a define-fun."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import z3

from xorc.programs.bitblast import fresh
from xorc.programs.smt.terms import BINDER, Node, below, is_table

Equation = tuple[Node, Node]


class _Definitions:
    """Names with their bodies, free of cycles."""

    def __init__(self) -> None:
        self.bodies: dict[Node, list[Node]] = {}
        self._mentioned: set[Node] = set()

    def add(self, name: Node, body: Node) -> bool:
        self._mentioned.update(below([body], self._mentioned))
        if name in self._mentioned and name in below([body], bodies=self.bodies):
            return False
        self.bodies.setdefault(name, []).append(body)
        return True


def define_arrays(assertions: list[Node]) -> tuple[dict[Node, Node], list[Node]]:
    """The term of each declared array that an assertion defines in every run, and the other assertions."""
    found, rest = _Definitions(), []
    for assertion in _conjuncts(assertions):
        readings = _array_equations(assertion)
        if not any(name.is_declared and name not in found.bodies and found.add(name, body) for name, body in readings):
            rest.append(assertion)
    return {name: body for name, (body,) in found.bodies.items()}, rest


def derived_inputs(assertions: list[Node], order: Mapping[Node, int]) -> list[Node]:
    """The inputs that stand alone on one side of an equation that some runs must meet, with inputs on the other.

    `(= t (f x))` defines t. So do `(= (f x) t)` and `(= t x)`, if t comes after x in the declared `order`.
    Where nothing tells the direction, neither side is derived, and `--set` finds that each determines the other.
    """
    found = _Definitions()
    for left, right in _equations(assertions):
        for name, body in ((left, right), (right, left)):
            if name in order:
                must_follow = name is right or body.is_declared
                sources = (order.get(node, -1) for node in below([body]) if node.is_declared)
                if any(not must_follow or source < order[name] for source in sources) and found.add(name, body):
                    break
    return list(found.bodies)


def _conjuncts(assertions: list[Node]) -> Iterator[Node]:
    stack, seen = assertions[::-1], set()
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            if node.kind == z3.Z3_OP_AND:
                stack += node.children[::-1]
            else:
                yield node


def _array_equations(assertion: Node) -> Iterator[Equation]:
    """Each way to read the assertion as an array and its value."""
    term, parts = assertion.term, assertion.children
    if assertion.kind == z3.Z3_OP_EQ and len(parts) == 2 and parts[0].is_array and is_table(parts[0].term.sort()):
        yield from ((parts[0], parts[1]), (parts[1], parts[0]))
    elif assertion.kind == BINDER and term.is_forall() and term.num_vars() == 1 and z3.is_eq(term.body()):
        # CBMC fills an array with (forall ((i …)) (= (select a i) …)).
        cell, value, *others = term.body().children()
        if not others and z3.is_select(cell) and is_table(cell.arg(0).sort()) and z3.is_var(cell.arg(1)):
            index = fresh(term.var_sort(0))
            filled = z3.Lambda([index], z3.substitute_vars(value, index))
            yield assertion.graph.node(cell.arg(0)), assertion.graph.node(filled)


def _equations(assertions: list[Node]) -> Iterator[Equation]:
    """The equations that the assertions demand, always or in some case.

    One that they also deny in some case is only a test, like that of a guess against a password.
    """
    claims = [(pair, node, holds) for node, holds in _claims(assertions) for pair in pairwise(node.children)]
    denied = {frozenset(pair) for pair, _, holds in claims if not holds}
    always = set(_conjuncts(assertions))
    return (pair for pair, node, holds in claims if holds and (node in always or frozenset(pair) not in denied))


def _claims(assertions: list[Node]) -> Iterator[tuple[Node, bool]]:
    """Each `=` and `distinct` in the assertions' Boolean structure, and whether it is wanted equal there."""
    stack, seen = [(assertion, True) for assertion in reversed(assertions)], set()
    while stack:
        if (claim := stack.pop()) in seen:
            continue
        seen.add(claim)
        node, holds = claim
        parts = node.children
        if node.kind in (z3.Z3_OP_EQ, z3.Z3_OP_DISTINCT):
            yield node, holds == (node.kind == z3.Z3_OP_EQ)
        elif node.kind in (z3.Z3_OP_AND, z3.Z3_OP_OR):
            stack += [(part, holds) for part in reversed(parts)]
        elif node.kind == z3.Z3_OP_NOT:
            stack.append((parts[0], not holds))
        elif node.kind == z3.Z3_OP_IMPLIES:
            stack += [(parts[-1], holds), *((part, not holds) for part in parts[:-1])]
        elif node.kind == z3.Z3_OP_ITE:
            stack += [(parts[0], not holds), *((part, holds) for part in parts)]
