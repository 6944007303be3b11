"""Units, equivalent literals, subsumption and bounded variable elimination (Eén and Biere)."""

from xorc.formula import Xor
from xorc.formula.tseitin import xor_clauses
from xorc.sat.preprocess import preprocess
from xorc.transforms.reduce.draft import Draft, variables_of

ONE_ROUND_FROM = 4_000
"""The preprocessor runs two rounds on a formula with fewer clauses than this, and else one."""

_PASSES = 4


def eliminate(draft: Draft, probe: bool = True) -> None:
    """Resolve away variables that are not counted, and remove those that are fixed."""
    for _ in range(_PASSES):  # the preprocessor does not see XORs, so units go back and forth
        _unfold_short_xors(draft)
        needed = draft.counted.union(draft.pinned, *(xor.variables for xor in draft.xors))
        if draft.clauses:
            frozen = needed & variables_of(draft.clauses)
            rounds = 2 if len(draft.clauses) < ONE_ROUND_FROM else 1
            draft.clauses = preprocess(draft.clauses, frozen, rounds, probe)
        _remove_units(draft)
        if all(len(xor.variables) > 2 for xor in draft.xors):
            break
    _unfold_short_xors(draft)
    if not all(draft.clauses):
        draft.refute()


def _unfold_short_xors(draft: Draft) -> None:
    draft.clauses += (clause for xor in draft.xors if len(xor.variables) <= 2 for clause in xor_clauses(xor))
    draft.xors = [xor for xor in draft.xors if len(xor.variables) > 2]


def _remove_units(draft: Draft) -> None:
    true = {clause[0] for clause in draft.clauses if len(clause) == 1}
    if not true:
        return
    false = {-literal for literal in true}
    if not true.isdisjoint(false):
        draft.refute()
        return
    fixed = true | false
    draft.clauses = [
        clause if false.isdisjoint(clause) else [literal for literal in clause if literal not in false]
        for clause in draft.clauses
        if true.isdisjoint(clause)
    ]
    draft.clauses += ([literal] for literal in sorted(true) if abs(literal) in draft.pinned)
    draft.xors = [
        Xor(tuple(v for v in xor.variables if v not in fixed), xor.odd ^ bool(len(true & {*xor.variables}) % 2))
        for xor in draft.xors
    ]
    draft.uncount(fixed)
