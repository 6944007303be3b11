"""Exact counting by compiling to tree decision diagrams, with the package tididi-cnf.

Its own limits on time and memory are soft, so it runs only in a child process.
"""

import os
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any

from xorc.algorithms.decomposition import with_defined
from xorc.algorithms.residual import Residual
from xorc.arithmetic.products import product
from xorc.arithmetic.weights import Weights, renamed_weights, total_weight
from xorc.errors import WorkerError
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.sat import Meter

AFTER_SECONDS = 0.3
"""Beside an estimate, the exact counter starts only once the run has taken this long."""
HOPEFUL_WIDTH = 45
"""If eliminating a component needs a table of more variables, the counter seldom wins, and gets only idle cores."""


class ExactTask(NamedTuple):
    """The count is `factor` times those of the `components`. If it `is_alone`, no estimate can be given."""

    factor: int
    components: Sequence[Residual]
    is_alone: bool

    def run(self) -> int:
        return count_exactly(self)


@cache
def is_installed() -> bool:
    return find_spec("tididi_cnf") is not None


def count_exactly(task: ExactTask) -> int:
    counts = [task.factor]
    for component in task.components:
        plain = with_defined(component, Meter()).widened()
        if not task.is_alone and not _is_hopeful(plain):
            os.nice(19)
        question, factor = _question(plain, component.weights)
        try:
            import tididi_cnf

            count = tididi_cnf.count(**question).count
        except Exception as error:  # whatever it is, the estimate can go on without it
            raise WorkerError(f"the exact counter gave up: {error}") from None
        assert not isinstance(count, float) and count.denominator == 1
        counts += (factor, int(count))
    return product(counts)


def _is_hopeful(plain: Formula) -> bool:
    from xorc.algorithms.buckets.network import network_of
    from xorc.algorithms.buckets.plan import TableLimits, plan_buckets

    network = network_of(plain, {})
    return (
        plan_buckets(network, TableLimits(HOPEFUL_WIDTH, 1 << 2 * HOPEFUL_WIDTH, 0), Meter(), by_fill=False) is not None
    )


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
