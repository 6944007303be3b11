"""Gaussian elimination: solve the XORs for variables that no clause needs."""

from collections import defaultdict

from xorc import gf2
from xorc.formula import Xor
from xorc.formula.tseitin import xor_clauses
from xorc.transforms.reduce.blocks import GAUSS_ROWS, Block, blocks_of
from xorc.transforms.reduce.draft import Draft, variables_of
from xorc.transforms.reduce.parity import recover_xors

SHORTEST_NATIVE_XOR = 5
"""A recovered XOR that is shorter than this does better as clauses."""

_ODD = 0
"""Stands among a row's variables when its right-hand side is 1."""


def solve_xors(draft: Draft) -> bool:
    """Returns whether the draft changed. An affine part leaves nothing but its free variables."""
    recovered, clauses = recover_xors(draft.clauses)
    before = {*draft.xors, *recovered}
    if not before:
        return False
    counted = len(draft.counted)
    needed = variables_of(clauses) | draft.pinned
    with_ladders = _join_chains(draft, sorted(before), needed)
    after = [row for block in blocks_of(with_ladders) for row in _eliminate(draft, block, needed)]
    native = set(draft.xors)
    draft.clauses, draft.xors = list(clauses), []
    for xor in after:
        if len(xor.variables) >= SHORTEST_NATIVE_XOR or xor in native:
            draft.xors.append(xor)
        else:
            draft.clauses += xor_clauses(xor)
    if Xor((), True) in after:
        draft.refute()
    return set(after) != before or len(draft.counted) != counted


def _join_chains(draft: Draft, xors: list[Xor], needed: set[int]) -> list[Xor]:
    """Remove variables that occur in one or two XORs only. That never adds length, and undoes Tseitin chains."""
    rows = {at: {*xor.variables, _ODD} if xor.odd else set(xor.variables) for at, xor in enumerate(xors)}
    occurs = defaultdict(set)
    for at, xor in enumerate(xors):
        for variable in xor.variables:
            occurs[variable].add(at)
    queue = sorted(occurs.keys() - needed)
    while queue:
        variable = queue.pop()
        if not 1 <= len(occurs[variable]) <= 2:
            continue
        pivot, *others = sorted(occurs[variable], key=lambda at: (len(rows[at]), at))
        if variable in draft.counted and not all(v in draft.counted for v in rows[pivot] if v != _ODD):
            continue
        row = rows.pop(pivot)
        draft.uncount([variable])
        for at in others:
            rows[at] ^= row
        for member in row - {_ODD}:
            before = len(occurs[member])
            occurs[member] ^= {pivot, *others}
            if len(occurs[member]) < before and member not in needed:
                queue.append(member)
    return [Xor(tuple(sorted(row - {_ODD})), _ODD in row) for row in rows.values() if row]


def _eliminate(draft: Draft, xors: list[Xor], needed: set[int]) -> list[Xor]:
    if len(xors) > GAUSS_ROWS:
        return xors
    # With these ranks, a row with a counted pivot holds counted variables only, and a row whose
    # pivot is needed holds no variable that is neither needed nor counted.
    block = Block(xors, lambda variable: (variable not in draft.counted, variable not in needed))
    if block.is_contradictory:
        return [Xor((), True)]
    draft.uncount(block.pivots)
    solved = block.mask(pivot for pivot in block.pivots if pivot not in needed)
    # Of all rows that are free of the solved variables, the lightest basis says the same most briefly.
    rest = [row for row in (*block.rows, *block.reduced.values()) if not row & solved]
    lightest = gf2.independent(sorted(rest, key=_length))
    return xors if sum(map(_length, lightest)) > sum(map(_length, block.rows)) else list(map(block.xor, lightest))


def _length(row: int) -> int:
    return (row >> 1).bit_count()
