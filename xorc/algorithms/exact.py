"""Which exact algorithm suits a small formula: DPLL if it has few clauses, and bucket elimination if it is sparse."""

from xorc import prices
from xorc.algorithms.dpll import TABLE_VARIABLES, count_by_dpll
from xorc.algorithms.residual import Residual
from xorc.sat import Meter

DIRECT_VARIABLES = 24
"""A formula with at most so many variables is searched before it is simplified."""
SEARCH_CLAUSES = 700
"""A part with more clauses is not searched."""
SPARSE_CLAUSES = 6
"""A part with more clauses than this for each variable is not tried by elimination."""
EXACT_HIDDEN = 60
"""A part with more hidden variables is not tried by elimination."""
ENTRIES_PER_STEP = 12
"""The tables of an elimination may have so many entries for each step that a search may take."""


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


def count_if_small(residual: Residual, steps: int, meter: Meter) -> int | None:
    """By search if it has few clauses, and by elimination if it is sparse. The budget of both grows with `steps`."""
    plain = residual.widened()
    if _is_sparse(residual) and residual.formula.variables > TABLE_VARIABLES:
        from xorc.algorithms.buckets.exact import count_by_elimination

        count = count_by_elimination(plain, residual.weights, ENTRIES_PER_STEP * steps, meter)
        if count is not None:
            return count
    if residual.size > SEARCH_CLAUSES:
        return None
    count = count_by_dpll(plain, steps, residual.weights)
    meter.spend(prices.SEARCH_STEP_WORK * steps * (count is None))
    return count
