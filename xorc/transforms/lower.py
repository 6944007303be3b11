"""Rewrite XORs as plain clauses, for tools that refuse `x` lines."""

from xorc.formula import Clauses, Formula, Xor
from xorc.formula.tseitin import cut_xors
from xorc.records import replace
from xorc.transforms.reduce.blocks import GAUSS_ROWS, Block, blocks_of

CIRCUIT_GROWTH = 10
"""XORs may get this many times longer by being solved for their own variables."""


def lower(formula: Formula) -> Formula:
    """The same models, and so the same distance, with no XORs.

    New variables are functions of the old ones, so a tool that ignores the projection gains no models.
    """
    xors = [xor for block in blocks_of(formula.xors) for xor in _as_circuit(block, formula.clauses)]
    clauses, variables = cut_xors(xors, formula.variables)
    projection = formula.projection if variables == formula.variables else tuple(formula.counted)
    plain = formula.clauses + Clauses.of(clauses)
    return replace(formula, variables=variables, clauses=plain, xors=(), projection=projection).recorded("lower")


def _as_circuit(xors: list[Xor], clauses: Clauses) -> list[Xor]:
    """Solve the XORs for the variables that no clause holds, so that propagation alone computes those.

    A tool without XORs cannot do that for itself, and takes minutes over the checks of a small LDPC code.
    """
    if not 1 < len(xors) <= GAUSS_ROWS:
        return xors
    block = Block(xors, lambda variable: variable not in clauses.mentioned)
    solved = [block.xor(row) for row in block.reduced.values()]
    is_circuit = not block.is_contradictory and clauses.mentioned.isdisjoint(block.pivots)
    is_brief = sum(len(xor.variables) for xor in solved) <= CIRCUIT_GROWTH * sum(len(x.variables) for x in xors)
    return solved if is_circuit and is_brief else xors
