"""Simplify a formula step by step, and count its independent parts exactly where that is cheap."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property

from xorc.sat import Meter
from xorc.settle.claims import check_distance, refute_distance
from xorc.settle.core import SEARCH_STEPS, Core, count_if_small, is_small
from xorc.settle.listing import LISTING_CONFLICTS, Listing
from xorc.settle.split import Split
from xorc.settle.weights import Weights, product, renamed_weights, total_weight
from xorc.transforms.reduce.choices import LEAST_CHAINED, chain_choices
from xorc.transforms.reduce.components import components
from xorc.transforms.reduce.draft import Draft, draft_of
from xorc.transforms.reduce.shrink import deepen, tidy
from xorc.transforms.reduce.support import SUPPORT_WORK, defined_variables


class _Part:
    """A connected part. Its count is at least `seen`, and a search of `searched` steps has failed on it."""

    def __init__(self, draft: Draft, weights: Weights, origins: dict[int, int]) -> None:
        self.draft, self._weights, self._origins = draft, weights, origins
        self.seen = self.searched = 0

    @cached_property
    def core(self) -> Core:
        formula, names = self.draft.formula()
        determined = tuple(sorted(names[variable] for variable in self.draft.determined if variable in names))
        origins = tuple(self._origins[variable] for variable in names if variable > 0)
        return Core(formula, renamed_weights(self._weights, names), determined, origins)


class Reduction:
    """The count is that of the `settled` parts, of the `free` variables, and of the parts that are left.

    A counted variable that the formula does not mention is free too. Every other is determined by those of the parts.
    """

    def __init__(self, whole: Core, meter: Meter) -> None:
        self._meter = meter
        draft, names, spare = draft_of(whole.formula)
        self._weights, self._origins = renamed_weights(whole.weights, names), {new: old for old, new in names.items()}
        draft.pinned = frozenset(self._weights)  # so that their weights still apply
        unmentioned = whole.weights.keys() - names.keys()
        self._factor = total_weight(unmentioned, whole.weights) << spare - len(unmentioned)
        self._parts = [_Part(draft, self._weights, self._origins)]
        self._needed: set[int] = set()
        self.settled: list[Core] = []
        self.free: list[int] = []
        self.support_work = self.dropped_share = 0.0
        """Of all searches for a support; and the share of the counted variables that the last one dropped."""

    @property
    def split(self) -> Split:
        parts = self._parts if self._factor else []
        return Split(self._factor, [part.core for part in parts], product(part.seen for part in parts))

    @property
    def untested(self) -> int:
        """How many counted variables the search for a support has yet to try."""
        return sum(len(part.draft.counted - self._needed) for part in self._parts)

    @property
    def _counted(self) -> int:
        return sum(len(part.draft.counted) for part in self._parts)

    def only(self, at: int, meter: Meter) -> Reduction:
        """The same for one of the split's parts. What it settles or frees is noted in this one too."""
        own = copy(self)
        own._parts, own._factor, own._meter, own.support_work = [self._parts[at]], 1, meter, 0.0
        return own

    def tidy(self) -> None:
        """The steps that take about as long as reading the formula."""
        (part,), self._parts = self._parts, []
        last = max(self._origins)
        self._origins |= dict.fromkeys(range(last + 1, chain_choices(part.draft, last, LEAST_CHAINED) + 1), 0)
        tidy(part.draft, self._meter)
        self._take_apart([part.draft])

    def narrow(self, work: float) -> bool:
        """Go on with the search for a support. Returns whether any part has changed."""
        before, changed, counted = self._meter.work, [], self._counted
        for part in self._parts:
            if deepen(part.draft, self._meter, before + work - self._meter.work, self._needed):
                changed.append(part)
        self.support_work += self._meter.work - before
        self.dropped_share = 1 - self._counted / max(counted, 1)
        self._drop(changed)
        self._take_apart(part.draft for part in changed)
        return bool(changed)

    def define(self) -> None:
        """Mark the hidden variables that the counted ones define, so that a search may branch on them."""
        for at, part in enumerate(self._parts):
            if defined := defined_variables(part.draft, self._meter):
                part.draft.determined.update(defined)
                self._parts[at] = _Part(part.draft, self._weights, self._origins)

    def unsearched(self, steps: int, most_clauses: int | None = None) -> list[_Part]:
        """The parts that a search of so many steps may count, and has not been tried on."""
        fitting = (part for part in self._parts if most_clauses is None or len(part.draft.clauses) <= most_clauses)
        return [part for part in fitting if part.searched < steps and is_small(part.core)]

    def search(self, steps: int, most_clauses: int | None = None) -> bool:
        """Returns whether any part was counted."""

        def count(part: _Part) -> int | None:
            part.searched = steps
            return count_if_small(part.core, steps, self._meter)

        return self._settle(self.unsearched(steps, most_clauses), count)

    def list_parts(self, most: int) -> None:
        def count(part: _Part) -> int | None:
            listing = Listing(part.core.formula, part.core.weights, self._meter)
            listing.glance(most, LISTING_CONFLICTS)
            part.seen = listing.weight
            return listing.weight if listing.is_all else None

        self._settle(self._parts, count)

    def take(self, counts: Iterable[tuple[Core, int]]) -> None:
        """The exact counts of some of the split's parts."""
        known = {id(core): count for core, count in counts}
        self._settle(self._parts, lambda part: known.get(id(part.core)))

    def _settle(self, parts: Iterable[_Part], count_of: Callable[[_Part], int | None]) -> bool:
        counts = {}
        for part in parts:
            self._meter.seconds_left()
            if (count := count_of(part)) is not None:
                counts[part] = count
            if count == 0:
                break
        self._factor *= product(counts.values())
        self.settled += (part.core for part in counts)
        self._drop(counts)
        return bool(counts)

    def _drop(self, parts: Iterable[_Part]) -> None:
        dropped = set(parts)
        self._parts = [part for part in self._parts if part not in dropped]

    def _take_apart(self, drafts: Iterable[Draft]) -> None:
        for draft in drafts:
            if not all(draft.clauses):
                self._factor = 0
                return
            parts = components(draft)
            free = draft.counted.difference(*(part.counted for part in parts))
            self._factor *= total_weight(free, self._weights)
            self.free += map(self._origins.__getitem__, sorted(free))
            self._parts += (_Part(part, self._weights, self._origins) for part in parts)
        self._parts.sort(key=lambda part: len(part.draft.clauses))


def with_defined(core: Core, meter: Meter) -> Core:
    """The same count, with the hidden variables that the counted ones define marked as determined."""
    formula = core.formula
    draft = Draft(list(formula.clauses), list(formula.xors), set(formula.counted), set(core.determined))
    return core._replace(determined=tuple(sorted([*core.determined, *defined_variables(draft, meter)])))


def split_minimal(whole: Core, first_models: int, meter: Meter) -> Split:
    """Every step once, for callers that have no schedule."""
    reduction = Reduction(whole, meter)
    reduction.tidy()
    reduction.narrow(SUPPORT_WORK)
    reduction.search(SEARCH_STEPS)
    reduction.list_parts(first_models)
    return reduction.split


def split_declared(whole: Core, first_models: int, meter: Meter) -> Split:
    """Set the free variables aside and change nothing else, so that the distance still holds."""
    formula = whole.formula
    split = Reduction(whole, meter).split
    if split.core is None:
        return split
    core = split.core._replace(formula=replace(split.core.formula, distance=formula.distance))
    listing = Listing(core.formula, core.weights, meter).extend(first_models, LISTING_CONFLICTS).extend(0)
    if listing.found and len(core.formula.counted) < len(formula.counted) and formula.least_distance > 1:
        refute_distance(formula.least_distance, 1)
    check_distance(formula, listing.models)
    return Split(split.factor * listing.weight) if listing.is_all else Split(split.factor, [core], listing.weight)
