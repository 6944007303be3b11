"""An order of elimination with the variables of each table, which can tell what one more clause would cost."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from xorc.algorithms.buckets.ordering import PrimalGraph
from xorc.algorithms.buckets.plan import FILL_REACH, EliminationPlan, MiniBucket, TableLimits

_FRINGE = 3
"""A variable with so few neighbours is rightly eliminated early, so reordering leaves it where it is."""


class JunctionTree:
    """A junction tree. A variable's table is over itself and its separator, which holds only variables of higher rank.

    Hidden variables come first. Otherwise the `busy` ones go last, where the clauses that are still to come cost least.
    """

    def __init__(self, counted: set[int], busy: Mapping[int, int], limits: TableLimits) -> None:
        self.counted, self._busy, self.limits = counted, busy, limits
        self.rank: dict[int, float] = {}
        self.separators: dict[int, set[int]] = {}
        self.entries = self.hidden = self.steps = 0

    def parent(self, variable: int) -> int | None:
        return min(self.separators[variable], key=self.rank.__getitem__, default=None)

    def widen(self, scopes: Iterable[set[int]], allowance: float, is_trial: bool = False) -> float:
        """Make room for tables on the scopes. Returns the entries that this adds, or infinity if they are too many.

        Then, and in a trial, nothing is changed.
        """
        separators, rank, undo = self.separators, self.rank.__getitem__, []
        allowance, cost = min(allowance, self.limits.entries - self.entries), 0.0
        for scope in scopes:
            while len(scope) > 1 and cost < math.inf:
                self.steps += 4 + len(scope) // 2
                variable = min(scope, key=rank)
                old = separators[variable]
                scope = old | scope
                scope.discard(variable)
                if len(scope) == len(old):
                    break
                undo.append((variable, old))
                separators[variable] = scope
                cost += (2 << len(scope)) - (2 << len(old)) if len(scope) < self.limits.axes else math.inf
                cost = cost if cost <= allowance else math.inf
        if is_trial or cost == math.inf:
            separators.update(reversed(undo))
        else:
            self.entries += int(cost)
        return cost

    def rebuild(self, variables: Iterable[int], clauses: Sequence[Sequence[int]]) -> None:
        """Fit the tables to just these clauses, in the order of the ranks or a better one."""
        order = sorted(sorted(variables, key=self.rank.__getitem__), key=self.counted.__contains__)
        self.rank = {variable: place for place, variable in enumerate(order)}
        self.counted.intersection_update(order)
        self.separators = {variable: set() for variable in order}
        rank, separators = self.rank.__getitem__, self.separators
        scopes = [set(map(abs, clause)) for clause in clauses]
        for scope in scopes:
            separators[min(scope, key=rank)] |= scope
        inner: set[int] = set()
        for variable, separator in separators.items():
            separator.discard(variable)
            if separator:
                separators[min(separator, key=rank)] |= separator
            if len(separator) > _FRINGE or variable in inner:
                inner.add(variable)
                inner.update(separator)
        scopes += (separator for variable, separator in separators.items() if variable not in inner)
        self._reorder(inner, [scope for scope in scopes if len(scope) > 1 and scope <= inner])
        self._rerank()
        self.entries = sum(2 << len(separator) for separator in separators.values())
        self.hidden = len(separators.keys() - self.counted)
        self.steps += 8 * len(scopes) + 20 * len(separators)

    def plan(self, clauses: Iterable[list[int]]) -> EliminationPlan:
        rank, minis = self.rank.__getitem__, {}
        for variable in self.rank:
            mini = minis[variable] = MiniBucket(self.separators[variable] | {variable})
            mini.axes, mini.is_hidden = sorted(mini.scope, key=rank), variable not in self.counted
        for mini in minis.values():
            if len(mini.axes) > 1:
                minis[mini.axes[1]].children.append(mini)
        for clause in clauses:
            minis[min(map(abs, clause), key=rank)].clauses.append(clause)
        self.steps += 25 * len(minis)
        assert all(mini.is_hidden == (at < self.hidden) for at, mini in enumerate(minis.values()))
        return EliminationPlan([[mini] for mini in minis.values()], self.hidden, self.entries, set())

    def _reorder(self, inner: set[int], scopes: list[set[int]]) -> None:
        """Give the variables near the root the order of least fill, if its tables are smaller."""
        graph, better = PrimalGraph(inner, scopes, self.counted, FILL_REACH * self.limits.axes), {}
        saving = sum(2 << len(self.separators[variable]) for variable in inner)
        while (variable := graph.next_variable()) is not None:
            better[variable] = separator = graph.near[variable]
            saving -= 2 << len(separator)
            if saving <= 0 or len(separator) >= self.limits.axes:
                break
            graph.remove(variable, [separator])
        else:
            self.separators.update(better)
            last = len(self.rank)
            self.rank.update((variable, last + place) for place, variable in enumerate(better, 1))
        self.steps += graph.steps

    def _rerank(self) -> None:
        """Any order that puts each variable before its separator gives the same tables."""
        counted, busy = self.counted, self._busy
        parents = {variable: self.parent(variable) for variable in self.separators}
        waiting = Counter(parents.values())
        ready = sorted((each in counted, busy[each], each) for each in parents if each not in waiting)
        self.rank = {}
        while ready:
            variable = heapq.heappop(ready)[-1]
            self.rank[variable] = len(self.rank) + 1
            if parent := parents[variable]:
                waiting[parent] -= 1
                if not waiting[parent]:
                    heapq.heappush(ready, (parent in counted, busy[parent], parent))
