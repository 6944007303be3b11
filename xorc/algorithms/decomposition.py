"""Preprocessing and component decomposition, as in sharpSAT and Arjun, but in steps that a portfolio can ration.

Each step returns a new decomposition with the same count.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType

from xorc.algorithms.exact import ExactCount, count_if_small, is_small
from xorc.algorithms.residual import Residual
from xorc.arithmetic.products import product
from xorc.arithmetic.weights import Weights, renamed_weights, total_weight
from xorc.records import NamedTuple, replace
from xorc.sat import HARD_CONFLICTS, Meter
from xorc.transforms.reduce.at_most_one import LEAST_LADDER, encode_as_ladders
from xorc.transforms.reduce.components import components
from xorc.transforms.reduce.draft import Draft, draft_of
from xorc.transforms.reduce.shrink import deepen, preprocess_draft
from xorc.transforms.reduce.support import SUPPORT_WORK, defined_variables


class Component(NamedTuple):
    """`draft` is the same formula in the numbering that all components share.

    Models that weigh `seen` together have been found, and an exact search of `searched` steps has failed.
    """

    residual: Residual
    draft: Draft
    seen: int = 0
    searched: int = 0


class Decomposition(NamedTuple):
    """The count is `factor` times the product of the counts of the `components`, which share no variable.

    The factor holds the components that have been `counted` exactly, the `free` variables, and any that the formula
    does not mention. Every other counted variable is determined by those of the components.
    """

    components: Sequence[Component]
    factor: int = 1
    counted: Sequence[ExactCount] = ()
    free: Sequence[int] = ()
    weights: Weights = MappingProxyType({})
    origins: Mapping[int, int] = MappingProxyType({})
    """By variable of the drafts, the one of the whole formula that it stands for, or 0."""
    is_preprocessed: bool = False
    has_first_models: bool = False
    """Whether a solver has looked for the first few models."""
    has_support: bool = False
    """Whether the search for an independent support has had a turn."""
    needed: frozenset[int] = frozenset()
    """The counted variables that this search could not drop."""
    support_work: float = 0.0

    @classmethod
    def of(cls, whole: Residual, seen: int = 0) -> Decomposition:
        """Before any step."""
        return cls([Component(whole, Draft([], [], set()), seen)])

    @property
    def residuals(self) -> list[Residual]:
        return [component.residual for component in self.components]

    @property
    def seen(self) -> int:
        """A lower bound on the product of the components' counts. It is 0 until each is known to have a model."""
        return product(component.seen for component in self.components)

    @property
    def untested(self) -> int:
        """How many counted variables the search for a support has yet to try."""
        return sum(len(component.draft.counted - self.needed) for component in self.components)

    def only(self, component: Component) -> Decomposition:
        return self._replace(components=[component], factor=1, counted=(), free=(), support_work=0.0)

    def with_support(self, work: float, meter: Meter) -> Decomposition:
        """Go on with the search for an independent support."""
        needed, kept, changed = set(self.needed), [], []
        with meter.measuring() as search:
            for component in self.components:
                if deepen(draft := component.draft.copy(), meter, work - search.work, needed):
                    changed.append(draft)
                else:
                    kept.append(component)
        return self._replace(
            components=kept,
            has_support=True,
            needed=frozenset(needed),
            support_work=self.support_work + search.work,
        )._with_parts_of(changed)

    def with_defined(self, meter: Meter) -> Decomposition:
        """Mark the hidden variables that the counted ones define, so that an exact search may branch on them."""
        marked = (each._replace(residual=with_defined(each.residual, meter), searched=0) for each in self.components)
        return self._replace(components=list(marked))

    def unsearched(self, steps: int, most_clauses: float) -> list[Component]:
        """The components that an exact search of so many steps may count, and has not been tried on."""
        return [each for each in self.components if _is_worth_a_search(each, steps, most_clauses)]

    def searched(self, steps: int, most_clauses: float, keeps_traces: bool, meter: Meter) -> Decomposition:
        def attempt(component: Component) -> Component | ExactCount:
            if not _is_worth_a_search(component, steps, most_clauses):
                return component
            meter.seconds_left()
            if (count := count_if_small(component.residual, steps, meter)) is None:
                return component._replace(searched=steps)
            return count if keeps_traces else count._replace(trace=None)

        return self.with_counts(attempt)

    def with_first_models(self, most: int, meter: Meter) -> Decomposition:
        from xorc.algorithms.enumeration import Enumerator

        def attempt(component: Component) -> Component | ExactCount:
            enumerator = Enumerator(component.residual.formula, component.residual.weights, meter)
            enumerator.glance(most, HARD_CONFLICTS)
            if enumerator.is_all:
                return ExactCount(component.residual, enumerator.weight)
            return component._replace(seen=enumerator.weight)

        return self.with_counts(attempt)._replace(has_first_models=True)

    def with_counts(self, attempt: Callable[[Component], Component | ExactCount]) -> Decomposition:
        """`attempt` gives a component's exact count, or else the component to go on with."""
        left, counted = [], []
        for component in self.components:
            if isinstance(outcome := attempt(component), Component):
                left.append(outcome)
            elif outcome.total:
                counted.append(outcome)
            else:
                return self._replace(components=(), factor=0)
        factor = product([self.factor, *(each.total for each in counted)])
        return self._replace(components=left, factor=factor, counted=[*self.counted, *counted])

    def _with_parts_of(self, drafts: Iterable[Draft]) -> Decomposition:
        found, factor, free = [*self.components], self.factor, [*self.free]
        for draft in drafts:
            parts = components(draft) if all(draft.clauses) else []
            unconstrained = draft.counted.difference(*(part.counted for part in parts))
            if not (factor := all(draft.clauses) * factor * total_weight(unconstrained, self.weights)):
                return self._replace(components=(), factor=0)
            free += map(self.origins.__getitem__, sorted(unconstrained))
            found += map(self._component, parts)
        found.sort(key=lambda component: len(component.draft.clauses))
        return self._replace(components=found, factor=factor, free=free)

    def _component(self, draft: Draft) -> Component:
        formula, names = draft.formula()
        determined = tuple(sorted(names[variable] for variable in draft.determined if variable in names))
        origins = tuple(self.origins[variable] for variable in names if variable > 0)
        return Component(Residual(formula, renamed_weights(self.weights, names), determined, origins), draft)


def _is_worth_a_search(component: Component, steps: int, most_clauses: float) -> bool:
    return len(component.draft.clauses) <= most_clauses and component.searched < steps and is_small(component.residual)


def _drafted(whole: Residual) -> tuple[Draft, Decomposition]:
    """The formula on the variables that it mentions, and a decomposition that holds only the others."""
    draft, names, spare = draft_of(whole.formula)
    weights, unmentioned = renamed_weights(whole.weights, names), whole.weights.keys() - names.keys()
    draft.pinned = frozenset(weights)  # so that their weights still apply
    factor = total_weight(unmentioned, whole.weights) << spare - len(unmentioned)
    origins = {new: old for old, new in names.items()}
    return draft, Decomposition((), factor, weights=weights, origins=origins, is_preprocessed=True)


def preprocessed(whole: Residual, meter: Meter) -> Decomposition:
    """After the steps that take about as long as reading the formula."""
    draft, rest = _drafted(whole)
    last = max(rest.origins)
    links = dict.fromkeys(range(last + 1, encode_as_ladders(draft, last, LEAST_LADDER) + 1), 0)
    preprocess_draft(draft, meter)
    return rest._replace(origins={**rest.origins, **links})._with_parts_of([draft])


def simplified(whole: Residual, search_steps: int, first_models: int, meter: Meter) -> Decomposition:
    """After every step once, for callers that have no portfolio."""
    supported = preprocessed(whole, meter).with_support(SUPPORT_WORK, meter)
    return supported.searched(search_steps, float("inf"), False, meter).with_first_models(first_models, meter)


def as_declared(whole: Residual, first_models: int, meter: Meter) -> Decomposition:
    """Set the unmentioned variables aside and change nothing else, so that the distance still holds."""
    from xorc.algorithms.assumed_distance import check_distance, refute_distance
    from xorc.algorithms.enumeration import Enumerator

    formula, (draft, rest) = whole.formula, _drafted(whole)
    if not rest.factor:
        return rest
    residual = rest._component(draft).residual
    residual = residual._replace(formula=replace(residual.formula, distance=formula.distance))
    found = Enumerator(residual.formula, residual.weights, meter).extend(first_models, HARD_CONFLICTS).extend(0)
    if found.found and len(residual.formula.counted) < len(formula.counted) and formula.least_distance > 1:
        refute_distance(formula.least_distance, 1)
    check_distance(formula, found.models)
    if found.is_all:
        return rest._replace(factor=rest.factor * found.weight)
    return rest._replace(components=[Component(residual, draft, found.weight)], has_first_models=True, has_support=True)


def with_defined(residual: Residual, meter: Meter) -> Residual:
    """The same count, with the hidden variables that the counted ones define marked as determined."""
    formula = residual.formula
    draft = Draft(list(formula.clauses), list(formula.xors), set(formula.counted), set(residual.determined))
    return residual._replace(determined=tuple(sorted([*residual.determined, *defined_variables(draft, meter)])))
