"""The same count from a smaller formula, projected on an independent support."""

from xorc.formula import Formula
from xorc.formula.symbols import map_symbols
from xorc.records import replace
from xorc.sat import Meter
from xorc.transforms.reduce.bystanders import drop_bystanders
from xorc.transforms.reduce.draft import draft_of
from xorc.transforms.reduce.shrink import shrink


def simplify(formula: Formula) -> Formula:
    """Variables are renumbered. Free ones stay, so the multiplier stays what it was.

    A weighted variable stays counted even where the others determine it, since only then does its weight apply.
    """
    weighted = {weight.variable for weight in formula.weights or ()}
    labelled = {name.variable for name in formula.names}.union(*(symbol.variables for symbol in formula.symbols))
    draft, first_names, spare = draft_of(formula, labelled | weighted)
    draft.pinned = frozenset(first_names[variable] for variable in weighted | _named_outputs(formula))
    meter = Meter()
    shrink(draft, meter)
    if all(draft.clauses):
        drop_bystanders(draft, meter)  # a count settles these with its other components
    draft.counted |= {first_names[variable] for variable in weighted}
    core, last_names = draft.formula()
    renamed = {old: last_names[between] for old, between in first_names.items() if between in last_names}
    variables = core.variables + spare
    counted = len(core.counted) + spare
    simplified = replace(
        formula,
        variables=variables,
        clauses=core.clauses,
        xors=core.xors,
        projection=None if counted == variables else (*core.counted, *range(core.variables + 1, variables + 1)),
        # Models are closer on fewer variables.
        distance=formula.distance if counted == len(formula.counted) else None,
        symbols=map_symbols(formula.symbols, renamed.get),
        weights=formula.weights and tuple(each._replace(variable=renamed[each.variable]) for each in formula.weights),
        names=tuple(
            name._replace(variable=renamed[name.variable]) for name in formula.names if name.variable in renamed
        ),
    )
    return (simplified.refuted() if core.clauses.has_empty else simplified).recorded("simplify")


def _named_outputs(formula: Formula) -> set[int]:
    """The counted features, and the outputs of a projected program. They stay, so that their names still work."""
    shown = set(formula.projection or ())
    features = {name.variable for name in formula.names if not name.is_auxiliary}
    outputs = (symbol.variables for symbol in formula.symbols if symbol.variables <= shown)
    return (features if formula.projection is None else features & shown).union(*outputs)
