"""Count what is cheap to count exactly, and leave a core that needs an engine."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from xorc import tuning
from xorc.sat import Meter
from xorc.settle.claims import check_distance, refute_distance
from xorc.settle.core import Core, count_if_small
from xorc.settle.listing import Listing
from xorc.settle.weights import Weights, most_weight, product, renamed_weights, total_weight
from xorc.transforms.reduce.components import components, joined
from xorc.transforms.reduce.draft import Draft, draft_of
from xorc.transforms.reduce.shrink import deepen, tidy


class Split(NamedTuple):
    """The count is `factor` times the core's, which is at least `seen`. With no core, it is `factor`.

    `seen` is 0 if the core is not yet known to have a model.
    """

    factor: int
    core: Core | None = None
    seen: int = 1

    @property
    def bounds(self) -> tuple[int, int]:
        most = 1 if self.core is None else most_weight(self.core.formula, self.core.weights)
        return self.factor * self.seen, self.factor * most


def split_minimal(
    whole: Core,
    first_models: int,
    meter: Meter,
    steps: int = tuning.SEARCH_STEPS,
    interim: Callable[[Split], None] | None = None,
) -> Split:
    """Simplify and settle components, first cheaply. `interim` hears where that has led, before the costly steps."""
    draft, weights, factor = _drafted(whole)
    settler = _Settler(weights, meter, steps)
    is_stale = tidy(draft)
    meter.spend(tuning.SIMPLIFY_WORK * len(whole.formula.clauses.flat))
    settled, rest, seen = settler.settle(draft, first_models)
    factor *= settled
    if rest is None:
        return Split(factor)
    split = Split(factor, settler.core_left(rest), seen)
    if interim:
        interim(split)
    # Weighted variables stay whatever the support is, and with many of them it is no use to a hash.
    if len(rest.pinned) > max(tuning.SUPPORT_WEIGHTS, len(rest.counted) / 2) or not deepen(rest, meter, is_stale):
        return split
    settled, rest, seen_now = settler.settle(rest, first_models, is_listed=True)
    if rest is None:
        return Split(factor * settled)
    return Split(factor * settled, settler.core_left(rest), max(seen_now, -(-seen // settled)))


def split_declared(whole: Core, first_models: int, meter: Meter) -> Split:
    """Set the free variables aside and change nothing else, so that the distance still holds."""
    formula = whole.formula
    draft, weights, factor = _drafted(whole)
    plain, names = draft.formula()
    core = Core(replace(plain, distance=formula.distance), renamed_weights(weights, names))
    listing = Listing(core.formula, core.weights, meter).extend(first_models, tuning.LISTING_CONFLICTS).extend(0)
    if listing.found and len(plain.counted) < len(formula.counted) and formula.least_distance > 1:
        refute_distance(formula.least_distance, 1)
    check_distance(formula, listing.models)
    return Split(factor * listing.weight) if listing.is_all else Split(factor, core, listing.weight)


def _drafted(whole: Core) -> tuple[Draft, Weights, int]:
    """Weighted variables are pinned, so that their weights still apply. The factor is that of the free variables."""
    draft, names, spare = draft_of(whole.formula)
    weights = renamed_weights(whole.weights, names)
    draft.pinned = frozenset(weights)
    free = whole.weights.keys() - names.keys()
    return draft, weights, total_weight(free, whole.weights) << spare - len(free)


class _Settler:
    def __init__(self, weights: Weights, meter: Meter, steps: int) -> None:
        self._weights, self._meter, self._steps = weights, meter, steps
        self._only_core: Core | None = None

    def settle(self, draft: Draft, first_models: int, is_listed: bool = False) -> tuple[int, Draft | None, int]:
        """The count of the small components, all the others, and a lower bound on the count of those."""
        if not all(draft.clauses):
            return 0, None, 0
        parts = components(draft)
        counts = [total_weight(draft.counted.difference(*(part.counted for part in parts)), self._weights)]
        unsettled: list[Draft] = []
        seen = []
        for part in sorted(parts, key=lambda part: len(part.clauses)):
            self._meter.seconds_left()
            core = self._core_of(part)
            count = count_if_small(core, self._steps, self._meter)
            if count is None and is_listed and len(parts) == 1:
                seen.append(0)
            elif count is None:
                listing = Listing(core.formula, core.weights, self._meter)
                if listing.extend(first_models, tuning.LISTING_CONFLICTS).is_all:
                    count = listing.weight
                else:
                    seen.append(listing.weight)
            if count == 0:
                return 0, None, 0
            if count is None:
                self._only_core = None if unsettled else core
                unsettled.append(part)
            else:
                counts.append(count)
        return product(counts), joined(unsettled) if unsettled else None, product(seen)

    def core_left(self, rest: Draft) -> Core:
        """Of what `settle` has just returned."""
        return self._only_core or self._core_of(rest)

    def _core_of(self, draft: Draft) -> Core:
        formula, names = draft.formula()
        determined = tuple(sorted(names[variable] for variable in draft.determined if variable in names))
        return Core(formula, renamed_weights(self._weights, names), determined)
