"""Ask z3 whether a condition can hold."""

from typing import Any

import z3

from xorc.errors import WorkerError
from xorc.programs.c.words.cones import Run
from xorc.programs.c.words.terms import Terms
from xorc.programs.c.words.word import Word

_NO_LIMIT = (1 << 32) - 1


class WordSolver:
    def __init__(self) -> None:
        self._terms, self._shared = Terms(), _new_solver()

    def run(self, goal: Word, conflicts: int | None, sample: int, free: int, is_apart: bool) -> tuple[bool, Run | None]:
        """Whether it was decided, and a run that differs from the sample only in the `free` sources.

        What z3 learns is kept for later questions, unless this one `is_apart`. Raises Forgotten.
        """
        truth, solver = self._terms.truth(goal), _new_solver() if is_apart else self._shared
        solver.set(max_conflicts=min(conflicts or _NO_LIMIT, _NO_LIMIT))
        answer = solver.check(truth)
        if answer == z3.sat:
            model = solver.model()
            return True, Run(sample, free, lambda word: model.eval(self._terms.vector(word), True).as_long())
        if answer != z3.unsat and not conflicts:
            raise WorkerError(f"z3 gave up: {solver.reason_unknown()}")
        if answer != z3.unsat and not is_apart:
            self._shared = _new_solver()  # it would have to satisfy the hard terms in every later answer
        return answer == z3.unsat, None


def _new_solver() -> Any:
    solver = z3.SimpleSolver()  # on many small questions, up to 50 times as fast as the solver for QF_BV
    solver.set(relevancy=0)
    return solver
