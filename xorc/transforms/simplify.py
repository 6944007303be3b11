"""The same count from a smaller formula, projected on an independent support."""

from dataclasses import replace

from xorc.formula import Formula
from xorc.formula.symbols import map_symbols
from xorc.sat import Meter
from xorc.transforms.reduce.bystanders import drop_bystanders
from xorc.transforms.reduce.draft import draft_of
from xorc.transforms.reduce.shrink import shrink


def simplify(formula: Formula) -> Formula:
    """Variables are renumbered. Free ones stay, so the file carries no hidden multiplier.

    A projected program keeps the variables of its outputs, so that their names still work.
    """
    named = set[int]().union(*(symbol.variables for symbol in formula.symbols))
    draft, first_names, spare = draft_of(formula, named)
    shown = set(formula.projection or ())
    outputs = (symbol.variables for symbol in formula.symbols if symbol.variables <= shown)
    draft.pinned = frozenset(first_names[variable] for variables in outputs for variable in variables)
    meter = Meter()
    shrink(draft, meter)
    if all(draft.clauses):
        drop_bystanders(draft, meter)  # a count settles these with its other components
    core, last_names = draft.formula()
    variables = core.variables + spare
    counted = len(core.counted) + spare
    return replace(
        core,
        variables=variables,
        projection=None if counted == variables else (*core.counted, *range(core.variables + 1, variables + 1)),
        # Models are closer on fewer variables.
        distance=formula.distance if counted == len(formula.counted) else None,
        symbols=map_symbols(formula.symbols, lambda literal: last_names.get(first_names[literal])),
        passes=formula.passes,
        warnings=formula.warnings,
    ).recorded("simplify")
