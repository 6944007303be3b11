"""CaDiCaL's preprocessor."""

from collections.abc import Iterable, Sequence

_UNSATISFIABLE = 20


def preprocess(clauses: Iterable[Sequence[int]], frozen: Iterable[int], rounds: int) -> list[list[int]]:
    """Fewer clauses with the same models on the frozen variables, and on any other that is left.

    Blocked, covered and conditioned clause elimination stay off: they keep only satisfiability.
    """
    from pysat.solvers import Cadical153

    with Cadical153() as solver:
        add = solver.add_clause
        for clause in clauses:
            add(clause)
        status, kept = solver.process(
            rounds=rounds, block=False, cover=False, condition=False, ternary=False, freeze=sorted(frozen)
        )
    return [[]] if status == _UNSATISFIABLE else list(kept)
