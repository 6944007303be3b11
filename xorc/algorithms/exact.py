"""Which exact algorithm suits a small formula: DPLL if it has few clauses, and bucket elimination if it is sparse."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xorc import prices
from xorc.algorithms.dpll import TABLE_VARIABLES, Dpll, count_by_dpll
from xorc.algorithms.residual import Residual
from xorc.records import NamedTuple
from xorc.sat import Meter

if TYPE_CHECKING:
    from xorc.algorithms.buckets.plan import EliminationPlan

DIRECT_VARIABLES = 24
"""A formula with at most so many variables is searched before it is simplified."""
SEARCH_CLAUSES = 700
"""A component with more clauses is not searched."""
SPARSE_CLAUSES = 6
"""A component with more clauses than this for each variable is not tried by elimination."""
EXACT_HIDDEN = 60
"""A component with more hidden variables is not tried by elimination."""
ENTRIES_PER_STEP = 12
"""The tables of an elimination may have so many entries for each step that a search may take."""


class ExactCount(NamedTuple):
    """Models can be drawn from the `trace`. A count by enumeration has none."""

    residual: Residual
    total: int
    trace: EliminationPlan | Dpll | None = None


def count_if_tiny(residual: Residual, steps: int) -> int | None:
    """It needs no solver and only a moment, so it is safe in any process."""
    if residual.formula.variables > DIRECT_VARIABLES or residual.size > SEARCH_CLAUSES:
        return None
    return count_by_dpll(residual.widened(), steps, residual.weights)


def is_small(residual: Residual) -> bool:
    """Whether `count_if_small` would try."""
    return residual.size <= SEARCH_CLAUSES or _is_sparse(residual)


def _is_sparse(residual: Residual) -> bool:
    variables = residual.formula.variables
    hidden = variables - len(residual.formula.counted) - len(residual.determined)
    return residual.size <= SPARSE_CLAUSES * variables and hidden <= EXACT_HIDDEN


def count_if_small(residual: Residual, steps: int, meter: Meter) -> ExactCount | None:
    """The budgets of both algorithms grow with `steps`."""
    plain, weights = residual.widened(), residual.weights
    if _is_sparse(residual) and residual.formula.variables > TABLE_VARIABLES:
        from xorc.algorithms.buckets.exact import count_by_elimination, exact_plan

        if plan := exact_plan(plain, weights, ENTRIES_PER_STEP * steps, meter):
            return ExactCount(residual, count_by_elimination(plan, weights, meter), plan)
    if residual.size > SEARCH_CLAUSES:
        return None
    if (total := (search := Dpll(plain, steps, weights)).total()) is None:
        meter.spend(prices.PYTHON_WORK * (steps - search.steps))
        return None
    return ExactCount(residual, total, search)
