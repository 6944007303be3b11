"""List models with no hash. If they run out, the count is exact."""

from itertools import islice
from typing import NamedTuple

from xorc.formula import Formula
from xorc.sat import Meter, Model, Solver, Undecided
from xorc.sat.native import XorSolver
from xorc.sat.plain import PlainSolver


class Listing(NamedTuple):
    models: list[Model]
    is_all: bool


def list_models(formula: Formula, most: int, conflicts: int | None, meter: Meter) -> Listing:
    """Up to `most` models, and one more if there are more. The budget never applies to the first."""
    solver: Solver = (
        XorSolver(formula, meter) if formula.xors else PlainSolver(formula.variables, formula.clauses, meter)
    )
    models: list[Model] = []
    try:
        for model in islice(solver.models(formula.counted, conflicts), most + 1):
            models.append(model)
            if conflicts is not None and isinstance(solver, PlainSolver) and solver.conflicts > conflicts:
                raise Undecided
    except Undecided:
        models = models or list(islice(XorSolver(formula, meter).models(formula.counted), 1))
        return Listing(models, not models or not formula.counted)
    return Listing(models, len(models) <= most)
