"""Sample from the cached counts of DPLL, top down, as KUS does from a d-DNNF (Sharma, Gupta, Roy and Meel).

All samples go down together, as the bits of integers. Clauses and sets of variables are bit masks, as in `Dpll`.
"""

import math
import random
from collections import defaultdict
from typing import NamedTuple

from xorc import gf2
from xorc.algorithms.dpll import TABLE_VARIABLES, Dpll
from xorc.algorithms.sampling.columns import Columns
from xorc.algorithms.sampling.free import turning_true
from xorc.algorithms.truth_table import failing_rows
from xorc.sat import Meter

ComponentKey = tuple[int, frozenset[int]]
"""Its variables, and its clauses."""


class _Decision(NamedTuple):
    """What a decision leaves: counted variables that are `true` or `free`, and components. All others are false."""

    weight: int
    true: list[int]
    free: list[int]
    components: list[ComponentKey]


class DpllSampler:
    """For a search that has finished. Samples that reach the same component go through it together."""

    def __init__(self, search: Dpll) -> None:
        self._search, search.steps = search, math.inf
        self._root = self._branch(search.clauses, search.counted, 0)
        self._decisions: dict[ComponentKey, tuple[_Decision, _Decision]] = {}

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        search = self._search
        columns = dict.fromkeys(gf2.ones(search.counted), 0)
        waiting: list[dict[ComponentKey, int]] = [defaultdict(int) for _ in range(search.width)]

        def follow(branch: _Decision, samples: int) -> None:
            for variable in branch.true:
                columns[variable] |= samples
            for variable in branch.free:
                columns[variable] |= turning_true(samples, *search.weights.get(variable, (1, 1)), rng)
            for component in branch.components:
                waiting[component[0].bit_count()][component] |= samples

        follow(self._root, (1 << size) - 1)
        for level in reversed(waiting):  # a decision leaves only smaller components
            for component, samples in level.items():
                if component[0].bit_count() <= TABLE_VARIABLES and not component[0] & search.weighted:
                    self._draw_from_table(component, samples, columns, rng)
                    continue
                low, high = self._decision(component)
                true = turning_true(samples, low.weight, high.weight, rng)
                for branch, taken in ((low, samples ^ true), (high, true)):
                    if taken:
                        follow(branch, taken)
        return columns

    def _decision(self, component: ComponentKey) -> tuple[_Decision, _Decision]:
        if component not in self._decisions:
            search, clauses = self._search, sorted(component[1])
            scope = component[0] & search.counted
            true = search.decisions.get(component[1]) or search.busiest(clauses, scope)
            low, high = (self._branch(clauses, scope, literal) for literal in (true << search.width, true))
            self._decisions[component] = low, high
        return self._decisions[component]

    def _branch(self, clauses: list[int], scope: int, literal: int) -> _Decision:
        search = self._search
        if not (weight := search.count(clauses, scope, literal, 0)):
            return _Decision(0, [], [], [])
        clauses, true = search.propagate(clauses, literal) or ([], 0)
        components = [(variables, frozenset(part)) for variables, part in search.components(clauses)]
        free = scope & ~(true | true >> search.width | sum(variables for variables, _ in components))
        counted = [component for component in components if component[0] & scope]
        return _Decision(weight, list(gf2.ones(true & scope)), list(gf2.ones(free)), counted)

    def _draw_from_table(self, component: ComponentKey, samples: int, columns: Columns, rng: random.Random) -> None:
        """Each variable halves the truth table, and takes a half by its number of models."""
        variables, clauses = component
        scope = variables & self._search.counted
        rows = 1 << scope.bit_count()
        groups = {failing_rows(clauses, scope, variables ^ scope, self._search.width) ^ (1 << rows) - 1: samples}
        for variable in sorted(gf2.ones(scope), reverse=True):
            rows //= 2
            halves: dict[int, int] = defaultdict(int)
            for table, particles in groups.items():
                low, high = table & (1 << rows) - 1, table >> rows
                if true := turning_true(particles, low.bit_count(), high.bit_count(), rng):
                    columns[variable] |= true
                    halves[high] |= true
                if true != particles:
                    halves[low] |= particles ^ true
            groups = halves
