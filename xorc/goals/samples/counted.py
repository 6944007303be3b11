"""Draw from what simplifying has settled: the free variables, and the parts that have been counted exactly."""

from itertools import count

from xorc import prices
from xorc.algorithms.dpll import TABLE_VARIABLES
from xorc.algorithms.enumeration import HARD_CONFLICTS
from xorc.algorithms.exact import ENTRIES_PER_STEP, SEARCH_CLAUSES, is_small
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.model_list import KeepingEnumerator
from xorc.algorithms.sampling.recipe import Ingredient
from xorc.runtime.job import Job


def ingredient_for(residual: Residual, job: Job) -> Ingredient:
    """A count keeps nothing of how it settled a part. So the same methods take turns again, with growing budgets."""
    plain, enumerator, work = residual.widened(), None, prices.DESCENT_WORK * residual.formula.variables
    for turn in count():
        steps = job.options.search_steps << 2 * turn
        if is_small(residual) and (residual.formula.variables > TABLE_VARIABLES or residual.size > SEARCH_CLAUSES):
            from xorc.algorithms.sampling.elimination import sampler_by_elimination

            if tables := sampler_by_elimination(plain, residual.weights, ENTRIES_PER_STEP * steps, job.meter):
                return Ingredient.of("elimination", tables, residual, work)
        if residual.size <= SEARCH_CLAUSES:
            from xorc.algorithms.sampling.dpll import sampler_by_dpll

            if branches := sampler_by_dpll(plain, residual.weights, steps):
                return Ingredient.of("search", branches, residual, work)
        enumerator = enumerator or KeepingEnumerator(residual, job.meter)
        if enumerator.extend(job.options.first_models << turn, HARD_CONFLICTS << turn).is_all:
            break
    assert enumerator is not None
    return Ingredient.of("listing", enumerator.model_list, residual)
