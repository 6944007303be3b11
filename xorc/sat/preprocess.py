"""CaDiCaL's preprocessor."""

from collections import deque
from collections.abc import Iterable, Sequence

from xorc.sat.direct import new_preprocessor

_UNSATISFIABLE = 20


def preprocess(
    clauses: Iterable[Sequence[int]], frozen: Iterable[int], rounds: int, probe: bool = True
) -> list[list[int]]:
    """Fewer clauses with the same models on the frozen variables, and on any other that is left.

    Blocked, covered and conditioned clause elimination stay off: they keep only satisfiability.
    """
    solver = new_preprocessor()
    deque(map(solver.add_clause, clauses), maxlen=0)
    off = dict.fromkeys(("block", "cover", "condition", "ternary", "vivify"), False)
    status, kept = solver.process(rounds=rounds, probe=probe, freeze=sorted(frozen), **off)
    return [[]] if status == _UNSATISFIABLE else list(kept)
