"""Sample from the cached counts of DPLL, top down, as KUS does from a d-DNNF (Sharma, Gupta, Roy and Meel).

All samples go down together, as the bits of integers. Clauses and sets of variables are bit masks, as in `Dpll`.
"""

import random
from collections import defaultdict

from xorc import gf2
from xorc.algorithms.decision_graph import ComponentKey, Decision, DecisionGraph
from xorc.algorithms.dpll import Dpll
from xorc.algorithms.sampling.columns import Columns
from xorc.algorithms.sampling.free import turning_true
from xorc.sat import Meter


class DpllSampler:
    """For a search that has finished. Samples that reach the same component go through it together."""

    def __init__(self, search: Dpll) -> None:
        self._search, self._graph = search, DecisionGraph(search)

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        search = self._search
        columns = dict.fromkeys(gf2.ones(search.counted), 0)
        waiting: list[dict[ComponentKey, int]] = [defaultdict(int) for _ in range(search.width)]

        def follow(branch: Decision, samples: int) -> None:
            for variable in branch.true:
                columns[variable] |= samples
            for variable in branch.free:
                columns[variable] |= turning_true(samples, *search.weights.get(variable, (1, 1)), rng)
            for component in branch.components:
                waiting[component[0].bit_count()][component] |= samples

        follow(self._graph.root, (1 << size) - 1)
        for level in reversed(waiting):  # a decision leaves only smaller components
            for component, samples in level.items():
                if (table := self._graph.table_of(component)) is not None:
                    self._draw_from_table(table, component[0] & search.counted, samples, columns, rng)
                    continue
                low, high = self._graph.decision(component)
                true = turning_true(samples, low.weight, high.weight, rng)
                for branch, taken in ((low, samples ^ true), (high, true)):
                    if taken:
                        follow(branch, taken)
        return columns

    def _draw_from_table(self, table: int, scope: int, samples: int, columns: Columns, rng: random.Random) -> None:
        """Each variable halves the truth table, and takes a half by its number of models."""
        rows, groups = 1 << scope.bit_count(), {table: samples}
        for variable in sorted(gf2.ones(scope), reverse=True):
            rows //= 2
            halves: dict[int, int] = defaultdict(int)
            for left, particles in groups.items():
                low, high = left & (1 << rows) - 1, left >> rows
                if true := turning_true(particles, low.bit_count(), high.bit_count(), rng):
                    columns[variable] |= true
                    halves[high] |= true
                if true != particles:
                    halves[low] |= particles ^ true
            groups = halves
