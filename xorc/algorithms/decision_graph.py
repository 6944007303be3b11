"""The trace of DPLL as a decision-DNNF (Huang and Darwiche). It is rebuilt from the cache only where it is visited.

Clauses and sets of variables are bit masks, as in `Dpll`.
"""

import math

from xorc import gf2
from xorc.algorithms.dpll import TABLE_VARIABLES, Dpll
from xorc.algorithms.truth_table import failing_rows
from xorc.records import NamedTuple

ComponentKey = tuple[int, frozenset[int]]
"""Its variables, and its clauses."""


class Decision(NamedTuple):
    """What a decision leaves: counted variables that are `true` or `free`, and components. All others are false."""

    weight: int
    true: list[int]
    free: list[int]
    components: list[ComponentKey]


class DecisionGraph:
    """For a search that has finished."""

    def __init__(self, search: Dpll) -> None:
        self._search, search.steps = search, math.inf
        self.root = self._branch(search.clauses, search.counted, 0)
        self._decisions: dict[ComponentKey, tuple[Decision, Decision]] = {}

    def table_of(self, component: ComponentKey) -> int | None:
        """Its truth table on the counted variables, of which the highest changes slowest. None if it is too large."""
        (variables, clauses), search = component, self._search
        if variables.bit_count() > TABLE_VARIABLES or variables & search.weighted:
            return None
        scope = variables & search.counted
        return failing_rows(clauses, scope, variables ^ scope, search.width) ^ (1 << (1 << scope.bit_count())) - 1

    def decision(self, component: ComponentKey) -> tuple[Decision, Decision]:
        if component not in self._decisions:
            search, clauses = self._search, sorted(component[1])
            scope = component[0] & search.counted
            true = search.decisions.get(component[1]) or search.busiest(clauses, scope)
            low, high = (self._branch(clauses, scope, literal) for literal in (true << search.width, true))
            self._decisions[component] = low, high
        return self._decisions[component]

    def _branch(self, clauses: list[int], scope: int, literal: int) -> Decision:
        search = self._search
        if not (weight := search.count(clauses, scope, literal, 0)):
            return Decision(0, [], [], [])
        clauses, true = search.propagate(clauses, literal) or ([], 0)
        components = [(variables, frozenset(part)) for variables, part in search.components(clauses)]
        free = scope & ~(true | true >> search.width | sum(variables for variables, _ in components))
        counted = [component for component in components if component[0] & scope]
        return Decision(weight, list(gf2.ones(true & scope)), list(gf2.ones(free)), counted)
