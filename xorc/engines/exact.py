"""Exact counting with tididi-cnf. Its own limits are soft, so this is for a child process only."""

from __future__ import annotations

import os
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

from xorc.errors import WorkerError
from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.weights import Weights, product, renamed_weights, total_weight

AFTER_SECONDS = 0.3
"""Beside an estimate, the exact counter starts only once the run has taken this long."""
HOPEFUL_WIDTH = 45
"""If eliminating a part needs a table of more variables, the counter seldom wins, and gets only idle cores."""


class Task(NamedTuple):
    """The count is `factor` times those of the `parts`. If it `is_alone`, no estimate can be given."""

    factor: int
    parts: tuple[Core, ...]
    is_alone: bool


@cache
def is_installed() -> bool:
    return find_spec("tididi_cnf") is not None


def is_on(options: Options) -> bool:
    """Whether it runs beside our own methods. Asking for the declared variables is asking for a hash."""
    is_rival = options.engine == "auto" and options.hash_over != "declared" and options.executor is None
    return options.engine == "exact" or (is_rival and is_installed())


def count_exactly(task: Task) -> int:
    from xorc.settle.reduction import with_defined

    counts = [task.factor]
    for part in task.parts:
        plain = with_defined(part, Meter()).widened()
        if not task.is_alone and not _is_hopeful(plain):
            os.nice(19)
        question, factor = _question(plain, part.weights)
        try:
            import tididi_cnf

            count = tididi_cnf.count(**question).count
        except Exception as error:  # whatever it is, the estimate can go on without it
            raise WorkerError(f"the exact counter gave up: {error}") from None
        assert not isinstance(count, float) and count.denominator == 1
        counts += (factor, int(count))
    return product(counts)


def _is_hopeful(plain: Formula) -> bool:
    from xorc.settle.buckets import Limits, plan_buckets
    from xorc.settle.network import network_of

    network = network_of(plain, {})
    return plan_buckets(network, Limits(HOPEFUL_WIDTH, 1 << 2 * HOPEFUL_WIDTH, 0), Meter(), by_fill=False) is not None


def _question(plain: Formula, weights: Weights) -> tuple[dict[str, Any], int]:
    """Its arguments, and the factor that its answer lacks.

    It miscounts projections with a variable that no clause mentions, and empty weighted ones. It is given neither.
    """
    from xorc.transforms.reduce.draft import renumbering, variables_of

    clauses = [list(dict.fromkeys(clause)) for clause in plain.clauses if len({*clause}) == len({*map(abs, clause)})]
    clauses = clauses or [[plain.variables + 1]]
    names = renumbering(variables_of(clauses))
    shown = [names[variable] for variable in plain.counted if variable in names]
    question: dict[str, Any] = {"formula": [[names[literal] for literal in clause] for clause in clauses], "mode": "mc"}
    if kept := renamed_weights(weights, names):
        literals = {sign * variable: pair[sign > 0] for variable, pair in kept.items() for sign in (1, -1)}
        question |= {"mode": "pwmc", "show": shown, "weights": literals}  # "wmc" answers with a float
    elif len(shown) < len(names) // 2:
        question |= {"mode": "pmc", "show": shown}
    return question, total_weight([variable for variable in plain.counted if variable not in names], weights)
