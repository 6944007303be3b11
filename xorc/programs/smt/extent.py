"""Which cells of an input array a count is over.

KLEE and CBMC give a buffer of a few bytes the sort of an array with 2^32 cells or more. Counting them all
would give a number with billions of digits, so a large array counts by the cells that the script can read.
"""

from collections.abc import Sequence

import z3

from xorc.errors import InputError, Warn
from xorc.programs.bitblast import fresh
from xorc.programs.smt.arrays import MOST_CELLS, Arrays, all_cells
from xorc.programs.smt.terms import Node

_ADVICE = "name what to count with declare-projvar or --output"


def counted_cells(array: Node, arrays: Arrays, assertions: list[Node], place: str, warn: Warn) -> Sequence[int]:
    """`place` names the file and the array."""
    if cells := all_cells(array):
        return cells
    size = f"2^{array.term.domain().size()}"
    if arrays.is_compared(array):
        raise InputError(f"{place} is compared as a whole, and its {size} cells are too many to count; {_ADVICE}")
    found = _readable_cells(array, arrays, assertions)
    if found is None:
        raise InputError(f"{place} can be read at more than {MOST_CELLS} indices, too many to count; {_ADVICE}")
    warn(f"{place} has {size} cells, and the count is over the {len(found)} of them that the script can read")
    return found


def _readable_cells(array: Node, arrays: Arrays, assertions: list[Node]) -> list[int] | None:
    """The constant indices, and each value that another index takes in some run. None if those are too many."""
    constant = {index.number for index in arrays.reads[array] if index.number is not None}
    varying = [index.term for index in arrays.reads[array] if index.number is None]
    if not varying:
        return sorted(constant)
    solver = z3.SolverFor("QF_BV", ctx=array.term.ctx)
    cell = fresh(array.term.domain())
    solver.add(*(assertion.term for assertion in assertions), *arrays.lemmas())
    solver.add(z3.Or([cell == index for index in varying]), *(cell != at for at in constant))
    more: list[int] = []
    while (answer := solver.check()) == z3.sat:
        first = last = solver.model().eval(cell, model_completion=True).as_long()
        # Cells come in runs, and to confirm the next one is much quicker than to find one.
        while len(more) + last - first < MOST_CELLS and solver.check(cell == last + 1, cell != 0) == z3.sat:
            last += 1
        more += range(first, last + 1)
        if len(more) > MOST_CELLS:
            return None
        solver.add(z3.Or(z3.ULT(cell, first), z3.UGT(cell, last)))
    return sorted(constant.union(more)) if answer == z3.unsat else None
