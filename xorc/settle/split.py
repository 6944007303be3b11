"""Count what is cheap to count exactly, and leave a core that needs an engine."""

from dataclasses import dataclass, replace

from xorc import tuning
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.settle.claims import check_distance, refute_distance
from xorc.settle.listing import list_models
from xorc.settle.search import count_by_search
from xorc.transforms.lower import lower
from xorc.transforms.reduce.components import components, joined
from xorc.transforms.reduce.draft import Draft, draft_of
from xorc.transforms.reduce.shrink import shrink


@dataclass(frozen=True)
class Split:
    """The count is `factor` times the core's, which is at least `seen`. With no core, it is `factor`."""

    factor: int
    core: Formula | None = None
    seen: int = 1
    determined: tuple[int, ...] = ()
    """Variables of the core that its counted ones determine."""


def split_minimal(formula: Formula, first_models: int, meter: Meter, steps: int = tuning.SEARCH_STEPS) -> Split:
    """Simplify, then settle each small component."""
    is_tiny = formula.variables <= tuning.DIRECT_VARIABLES and len(formula.clauses) <= tuning.SEARCH_CLAUSES
    if is_tiny and not formula.xors and (count := count_by_search(formula, steps)) is not None:
        return Split(count)
    draft, _, spare = draft_of(formula)
    shrink(draft, meter)
    if not all(draft.clauses):
        return Split(0)
    parts = components(draft)
    factor = 1 << spare + len(draft.counted) - sum(len(part.counted) for part in parts)
    unsettled, seen = [], 1
    for part in sorted(parts, key=lambda part: len(part.clauses)):
        count, is_all = _settle(part, first_models, meter, steps)
        if count == 0:
            return Split(0)
        if is_all:
            factor *= count
        else:
            unsettled.append(part)
            seen *= count
    if not unsettled:
        return Split(factor)
    rest = joined(unsettled)
    core, names = rest.formula()
    return Split(factor, core, seen, tuple(sorted(names[variable] for variable in rest.determined)))


def split_declared(formula: Formula, first_models: int, meter: Meter) -> Split:
    """Set the free variables aside and change nothing else, so that the distance still holds."""
    draft, _, spare = draft_of(formula)
    core = replace(draft.formula()[0], distance=formula.distance)
    models, is_all = list_models(core, first_models, tuning.LISTING_CONFLICTS, meter)
    if models and spare and formula.least_distance > 1:
        refute_distance(formula.least_distance, 1)
    check_distance(formula, models)
    return Split(len(models) << spare) if is_all else Split(1 << spare, core, len(models))


def _settle(part: Draft, first_models: int, meter: Meter, steps: int) -> tuple[int, bool]:
    """The part's count, or a lower bound on it, and which of the two."""
    formula, names = part.formula()
    meter.seconds_left()
    determined = tuple(names[variable] for variable in part.determined)
    if (count := search_if_small(formula, determined, steps)) is not None:
        return count, True
    models, is_all = list_models(formula, first_models, tuning.LISTING_CONFLICTS, meter)
    return len(models), is_all


def search_if_small(core: Formula, determined: tuple[int, ...], steps: int) -> int | None:
    if len(core.clauses) + 3 * sum(len(xor.variables) for xor in core.xors) > tuning.SEARCH_CLAUSES:
        return None
    return count_by_search(widen(core, determined), steps)


def widen(core: Formula, determined: tuple[int, ...]) -> Formula:
    """The same count in plain clauses, projected on as many variables as possible, as exact counters like it."""
    counted = tuple(sorted({*core.counted, *determined}))
    plain = lower(core)
    # When nothing is hidden, the links of the cut XORs are determined too.
    return replace(plain, projection=None if len(counted) == core.variables else counted)
