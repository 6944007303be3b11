"""In which order to eliminate the variables, and which tables to join for each (Dechter and Rish's mini-buckets)."""

from __future__ import annotations

import heapq
from functools import reduce
from operator import or_
from typing import NamedTuple

from xorc import gf2, tuning
from xorc.sat import Meter
from xorc.settle.network import Network


class Group:
    """One table: some clauses, and the messages of its children. The first of its `axes` is the one eliminated."""

    def __init__(self, scope: int) -> None:
        self.scope = scope
        self.axes: list[int] = []
        self.is_hidden = False
        self.clauses: list[list[int]] = []
        self.children: list[Group] = []

    @property
    def size(self) -> int:
        return 1 << self.scope.bit_count()

    def shape_of(self, variables: list[int]) -> tuple[int, ...]:
        """The shape in which a table on some of the axes broadcasts over this one."""
        return tuple([1 + (axis in variables) for axis in self.axes])


class Plan(NamedTuple):
    """A bucket of groups for each variable, with those that are not counted first.

    A bucket of one group is eliminated exactly. `entries` is the size of all tables and of the messages spread on them.
    `loose` holds the counted groups that have a split bucket at or below them.
    """

    buckets: list[list[Group]]
    hidden: int
    entries: int
    loose: set[Group]

    @property
    def splits(self) -> int:
        return sum(len(groups) - 1 for groups in self.buckets)


class Limits(NamedTuple):
    """On the variables of one table, and on all entries and splits."""

    axes: int
    entries: int
    splits: int


def plan_buckets(network: Network, limits: Limits, meter: Meter, by_fill: bool = True) -> Plan | None:
    """None as soon as a limit is passed. The order of least degree is quicker to find than that of least fill."""
    graph = _Graph(network, limits.axes, tuning.FILL_REACH * limits.axes * by_fill)
    order: dict[int, int] = {}
    buckets, entries, splits = [], 0, 0
    try:
        while (variable := graph.next_variable()) is not None:
            groups = graph.eliminate(variable)
            entries += sum((1 + len(group.children)) * group.size for group in groups)
            splits += len(groups) - 1
            if entries > limits.entries or splits > limits.splits:
                return None
            order[variable] = len(order)
            buckets.append(groups)
    finally:
        meter.spend(tuning.ORDER_WORK * graph.steps)
    hidden, loose = network.size - len(network.counted), set()
    for at, groups in enumerate(buckets):
        for group in groups:
            group.axes, group.is_hidden = sorted(gf2.ones(group.scope), key=order.__getitem__), at < hidden
        if at >= hidden and (groups[1:] or any(child in loose for child in groups[0].children)):
            loose.update(groups)
    return Plan(buckets, hidden, entries, loose)


class _Graph:
    """Which variables share a table. A split bucket joins only those within each group, and the order knows that."""

    def __init__(self, network: Network, most_axes: int, fill_reach: int) -> None:
        self._counted, self._most_axes, self._fill_reach = network.counted, most_axes, fill_reach
        self._factors: list[list[int] | Group] = list(network.clauses)
        self._scopes: list[dict[int, int]] = [{} for _ in range(network.size + 1)]
        for at, clause in enumerate(network.clauses):
            scope = sum([1 << abs(literal) for literal in clause])
            for literal in clause:
                self._scopes[abs(literal)][at] = scope
        self.steps = 6 * len(network.clauses)
        self._near = [self._reach(variable) for variable in range(network.size + 1)]
        self._scores = {variable: self._score(variable) for variable in range(1, network.size + 1)}
        self._heap = sorted(self._scores.values())

    def next_variable(self) -> int | None:
        while self._heap:
            score = heapq.heappop(self._heap)
            if self._scores.get(score[-1]) is score:
                return self._scores.pop(score[-1])[-1]
        return None

    def eliminate(self, variable: int) -> list[Group]:
        own, bit = self._scopes[variable], 1 << variable
        groups = self._grouped(variable)
        others = list(gf2.ones(self._near[variable] ^ bit))
        for other in others:
            scopes = self._scopes[other]
            for at in scopes.keys() & own.keys():
                del scopes[at]
        for group in groups:
            for other in gf2.ones(group.scope ^ bit):
                self._scopes[other][len(self._factors)] = group.scope ^ bit
            self._factors.append(group)
        for other in others:
            self._near[other] = self._reach(other) if groups[1:] else (self._near[other] | groups[0].scope) ^ bit
        for other in others:
            self._scores[other] = self._score(other)
            heapq.heappush(self._heap, self._scores[other])
        self.steps += 40 + 10 * len(others) + 3 * len(own) * len(groups)
        return groups

    def _grouped(self, variable: int) -> list[Group]:
        """Largest first, each table joins the group that it adds least to."""
        groups = [Group(1 << variable)]
        if self._near[variable].bit_count() <= self._most_axes:
            groups[0].scope = self._near[variable]
        for at, scope in sorted(self._scopes[variable].items(), key=lambda each: -each[1].bit_count()):
            best, least = None, scope.bit_count() + 1
            for group in groups:
                added, size = (scope & ~group.scope).bit_count(), group.scope.bit_count()
                if added < least and (size + added <= self._most_axes or size == 1 or not added):
                    best, least = group, added
            if best is None:
                groups.append(best := Group(scope))
            best.scope |= scope
            factor = self._factors[at]
            if isinstance(factor, Group):
                best.children.append(factor)
            else:
                best.clauses.append(factor)
        return groups

    def _reach(self, variable: int) -> int:
        self.steps += len(self._scopes[variable]) // 4
        return reduce(or_, self._scopes[variable].values(), 1 << variable)

    def _score(self, variable: int) -> tuple[bool, int, int, int]:
        """Hidden variables go first, and then whichever adds the fewest edges."""
        near, nears = self._near[variable], self._near
        degree = near.bit_count()
        if degree > self._fill_reach:  # counting the edges would cost more than it gains
            return variable in self._counted, degree * degree, degree, variable
        self.steps += 6 + 2 * degree
        fill = degree * degree - sum([(near & nears[other]).bit_count() for other in gf2.ones(near)])
        return variable in self._counted, fill, degree, variable
