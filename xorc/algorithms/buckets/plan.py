"""In which order to eliminate the variables, and which tables to join for each (Dechter and Rish's mini-buckets)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xorc import prices
from xorc.algorithms.buckets.network import Network
from xorc.algorithms.buckets.ordering import PrimalGraph
from xorc.sat import Meter

FILL_REACH = 3
"""A variable's fill is counted if it has at most this many times as many neighbours as a table may have axes."""


class MiniBucket:
    """One table: some clauses, and the messages of its children. The first of its `axes` is the one eliminated."""

    def __init__(self, scope: set[int]) -> None:
        self.scope = scope
        self.axes: list[int] = []
        self.is_hidden = False
        self.clauses: list[list[int]] = []
        self.children: list[MiniBucket] = []

    @property
    def size(self) -> int:
        return 1 << len(self.scope)

    def shape_of(self, variables: Sequence[int]) -> tuple[int, ...]:
        """The shape in which a table on some of the axes broadcasts over this one."""
        return tuple([1 + (axis in variables) for axis in self.axes])


class EliminationPlan(NamedTuple):
    """A bucket of groups for each variable, with those that are not counted first.

    A bucket of one group is eliminated exactly. `entries` is the size of all tables and of the messages spread on them.
    `loose` holds the counted groups that have a split bucket at or below them.
    """

    buckets: list[list[MiniBucket]]
    hidden: int
    entries: int
    loose: set[MiniBucket]

    @property
    def splits(self) -> int:
        return sum(len(groups) - 1 for groups in self.buckets)


class TableLimits(NamedTuple):
    """On the variables of one table, and on all entries and splits."""

    axes: int
    entries: int
    splits: int


def plan_buckets(network: Network, limits: TableLimits, meter: Meter, by_fill: bool = True) -> EliminationPlan | None:
    """None as soon as a limit is passed. The order of least degree is quicker to find than that of least fill."""
    tables = _Tables(network)
    graph = PrimalGraph(range(1, network.size + 1), tables.scopes, network.counted, FILL_REACH * limits.axes * by_fill)
    order: dict[int, int] = {}
    buckets, entries, splits = [], 0, 0
    try:
        while (variable := graph.next_variable()) is not None:
            groups = tables.grouped(variable, graph.near[variable], limits.axes)
            entries += sum((1 + len(group.children)) * group.size for group in groups)
            splits += len(groups) - 1
            if entries > limits.entries or splits > limits.splits:
                return None
            graph.remove(variable, [tables.send(group, variable) for group in groups])
            order[variable] = len(order)
            buckets.append(groups)
    finally:
        meter.spend(prices.ORDER_WORK * (graph.steps + tables.steps))
    hidden, loose = network.size - len(network.counted), set()
    for at, groups in enumerate(buckets):
        for group in groups:
            group.axes, group.is_hidden = sorted(group.scope, key=order.__getitem__), at < hidden
        if at >= hidden and (groups[1:] or any(child in loose for child in groups[0].children)):
            loose.update(groups)
    return EliminationPlan(buckets, hidden, entries, loose)


class _Tables:
    """The clauses and messages that no bucket has taken yet."""

    def __init__(self, network: Network) -> None:
        self._left: dict[int, list[int] | MiniBucket] = dict(enumerate(network.clauses))
        self.scopes = [set(map(abs, clause)) for clause in network.clauses]
        self._holders: list[list[int]] = [[] for _ in range(network.size + 1)]
        for at, scope in enumerate(self.scopes):
            for variable in scope:
                self._holders[variable].append(at)
        self.steps = 6 * len(network.clauses)

    def grouped(self, variable: int, near: set[int], most_axes: int) -> list[MiniBucket]:
        """Take the variable's tables. Largest first, each joins the group that it adds least to."""
        own = [at for at in self._holders[variable] if at in self._left]
        fits = len(near) < most_axes
        groups = [MiniBucket({variable, *near} if fits else {variable})]
        if not fits:
            own.sort(key=lambda at: -len(self.scopes[at]))
        for at in own:
            group = groups[0] if fits else _joined(self.scopes[at], groups, most_axes)
            if isinstance(table := self._left.pop(at), MiniBucket):
                group.children.append(table)
            else:
                group.clauses.append(table)
        self.steps += 25 + 2 * len(near) + 2 * len(own) * min(len(groups), 2 * most_axes)
        return groups

    def send(self, group: MiniBucket, variable: int) -> set[int]:
        """Leave the group's message for a later bucket, and return its variables."""
        at, scope = len(self.scopes), group.scope - {variable}
        self.scopes.append(scope)
        self._left[at] = group
        for other in scope:
            self._holders[other].append(at)
        return scope


def _joined(scope: set[int], groups: list[MiniBucket], most_axes: int) -> MiniBucket:
    """Only the latest groups are open, so that a hub takes linear time."""
    best, least = None, len(scope) + 1
    for group in groups[-2 * most_axes :]:
        added, size = len(scope - group.scope), len(group.scope)
        if added < least and (size + added <= most_axes or size == 1 or not added):
            best, least = group, added
    if best is None:
        groups.append(best := MiniBucket(set()))
    best.scope |= scope
    return best
