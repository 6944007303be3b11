"""python-sat's objects: `CNFPlus` with its cardinality constraints, and formulas such as `(a & b) | c`.

They are told by their attributes, since only the solvers may import python-sat. Their own clauses are not used:
those number the atoms of all formulas from one pool, and their helper variables would be counted.
"""

from functools import reduce
from itertools import pairwise
from operator import index
from typing import Any

from xorc.errors import InputError, Warn
from xorc.formats.builder import FALSE, TRUE, FormulaBuilder
from xorc.formats.sums import require_sum
from xorc.formula import Formula
from xorc.formula.inputs import of_clause_holder
from xorc.records import replace

_PLACE = "python-sat's formula"
_OPERANDS = {
    "ATOM": (),
    "CNF": (),
    "NEG": ("subformula",),
    "IMPL": ("left", "right"),
    "ITE": ("cond", "cons1", "cons2"),
}


def read(source: Any, warn: Warn, ignore_weights: bool) -> Formula:
    if not hasattr(source, "nv"):
        return _of_tree(source)
    base = of_clause_holder(source, warn, ignore_weights)
    rows = Formula.of(bound[0] for bound in source.atmosts)
    builder = FormulaBuilder(lambda: _PLACE, max(base.variables, rows.variables))
    for literals, (_, most, *weights) in zip(rows.clauses, source.atmosts):
        try:
            addends = list(zip(map(index, weights[0] if weights else [1] * len(literals)), literals, strict=True))
            require_sum(builder, addends, None, index(most))
        except (TypeError, ValueError):
            raise InputError("each of `atmosts` needs a whole bound, and a whole weight for each literal") from None
    return builder.formula(base)


def _of_tree(root: Any) -> Formula:
    """An atom keeps the number that python-sat has given it, if any, so that `atom.name` is its literal here too."""
    nodes = _operands_first(root)
    atoms = [node for node in nodes if node.type.name == "ATOM" and not isinstance(node.object, bool)]
    counted = {atom.object for atom in atoms if type(atom.object) is int}
    counted.update(*(range(1, node.nv + 1) for node in nodes if node.type.name == "CNF"))
    builder = FormulaBuilder(lambda: _PLACE, max([0, *counted, *(atom.name or 0 for atom in atoms)]))
    literals = {}
    for atom in atoms:
        variable = atom.object
        if type(variable) is not int:
            variable = atom.name if atom.name and atom.name not in counted else builder.variable()
            counted.add(variable)
            builder.name(variable, str(atom.object))
        literals[id(atom)] = variable
    for node in nodes:
        if id(node) not in literals:
            literals[id(node)] = _gate(builder, node, [literals[id(each)] for each in _operands(node)])
    builder.require(literals[id(root)])
    formula = builder.formula()
    return replace(formula, projection=None if len(counted) == formula.variables else tuple(sorted(counted)))


def _operands(node: Any) -> list[Any]:
    if not hasattr(node, "clausify"):
        raise InputError(f"{_PLACE} has an operand that is no formula: {node!r}")
    names = _OPERANDS.get(node.type.name)
    return list(node.subformulas) if names is None else [getattr(node, name) for name in names]


def _operands_first(root: Any) -> list[Any]:
    order, seen, stack = [], set(), [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            order.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            stack += [(node, True), *((each, False) for each in reversed(_operands(node)))]
    return order


def _gate(builder: FormulaBuilder, node: Any, inputs: list[int]) -> int:
    match node.type.name:
        case "ATOM":
            return TRUE if node.object else FALSE
        case "NEG":
            return -inputs[0]
        case "AND":
            return builder.all_of(inputs)
        case "OR":
            return builder.any_of(inputs)
        case "IMPL":
            return builder.any_of([-inputs[0], inputs[1]])
        case "ITE":
            return builder.ite(*inputs)
        case "EQ":
            return builder.all_of(-builder.xor(*pair) for pair in pairwise(inputs))
        case "XOR":
            return reduce(builder.xor, inputs)
        case "CNF" if not getattr(node, "atmosts", None):
            return builder.all_of(map(builder.any_of, Formula.of(node.clauses).clauses))
    raise InputError(f"{_PLACE} holds a {type(node).__name__}, which xorc does not read as a subformula")
