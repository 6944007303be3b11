"""The plan of a mini-bucket elimination (Dechter and Rish): the order of the variables, and the tables of each.

Hidden variables go first, so that a projection can be counted. With no bucket split, it is plain bucket elimination.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from xorc import prices
from xorc.algorithms.buckets.network import Network
from xorc.algorithms.buckets.ordering import PrimalGraph
from xorc.records import NamedTuple
from xorc.sat import Meter

Sent = TypeVar("Sent")

SMALL_TABLE = 64
"""A table of so many entries costs less than planning it did."""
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
    """The mini-buckets of each variable, with the hidden variables first.

    A bucket that is not split is eliminated exactly. `entries` is the size of all tables and the messages on them.
    `loose` holds the counted mini-buckets that have a split bucket at or below them.
    """

    buckets: list[list[MiniBucket]]
    hidden: int
    entries: int
    loose: set[MiniBucket]

    @property
    def splits(self) -> int:
        return sum(len(minis) - 1 for minis in self.buckets)


class TableLimits(NamedTuple):
    """On the variables of one table, and on all entries and splits."""

    axes: int
    entries: int
    splits: int


FLOAT_LIMITS = TableLimits(axes=22, entries=1 << 23, splits=0)
"""For an exact elimination in floats."""


def eliminate(
    buckets: Iterable[MiniBucket], send: Callable[[MiniBucket, list[tuple[MiniBucket, Sent]]], Sent]
) -> list[Sent]:
    """Bucket elimination in any arithmetic, for buckets that are not split. Returns the messages of the roots.

    `send` makes a bucket's message from those of its children. Any bucket may be left out with all below it.
    """
    inboxes: dict[int, list[tuple[MiniBucket, Sent]]] = defaultdict(list)
    for bucket in buckets:
        variable, parent, *_ = (*bucket.axes, 0)
        inboxes[parent].append((bucket, send(bucket, inboxes.pop(variable, []))))
    return [message for _, message in inboxes[0]]


def plan_buckets(network: Network, limits: TableLimits, meter: Meter, by_fill: bool = True) -> EliminationPlan | None:
    """None as soon as a limit is passed. The order of least degree is quicker to find than that of least fill."""
    tables = _Tables(network)
    graph = PrimalGraph(range(1, network.size + 1), tables.scopes, network.counted, FILL_REACH * limits.axes * by_fill)
    order: dict[int, int] = {}
    buckets, entries, splits = [], 0, 0
    try:
        while (variable := graph.next_variable()) is not None:
            minis = tables.grouped(variable, graph.near[variable], limits.axes)
            entries += sum((1 + len(mini.children)) * mini.size for mini in minis)
            splits += len(minis) - 1
            if entries > limits.entries or splits > limits.splits:
                return None
            graph.remove(variable, [tables.send(mini, variable) for mini in minis])
            order[variable] = len(order)
            buckets.append(minis)
    finally:
        meter.spend(prices.PYTHON_WORK * (graph.steps + tables.steps))
    hidden, loose = network.size - len(network.counted), set()
    for at, minis in enumerate(buckets):
        for mini in minis:
            mini.axes, mini.is_hidden = sorted(mini.scope, key=order.__getitem__), at < hidden
        if at >= hidden and (minis[1:] or any(child in loose for child in minis[0].children)):
            loose.update(minis)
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
        """Take the variable's tables. Largest first, each joins the mini-bucket that it adds least to."""
        own = [at for at in self._holders[variable] if at in self._left]
        fits = len(near) < most_axes
        minis = [MiniBucket({variable, *near} if fits else {variable})]
        if not fits:
            own.sort(key=lambda at: -len(self.scopes[at]))
        for at in own:
            mini = minis[0] if fits else _joined(self.scopes[at], minis, most_axes)
            if isinstance(table := self._left.pop(at), MiniBucket):
                mini.children.append(table)
            else:
                mini.clauses.append(table)
        self.steps += 25 + 2 * len(near) + 2 * len(own) * min(len(minis), 2 * most_axes)
        return minis

    def send(self, mini: MiniBucket, variable: int) -> set[int]:
        """Leave the mini-bucket's message for a later bucket, and return its variables."""
        at, scope = len(self.scopes), mini.scope - {variable}
        self.scopes.append(scope)
        self._left[at] = mini
        for other in scope:
            self._holders[other].append(at)
        return scope


def _joined(scope: set[int], minis: list[MiniBucket], most_axes: int) -> MiniBucket:
    """Only the latest mini-buckets are open, so that a hub takes linear time."""
    best, least = None, len(scope) + 1
    for mini in minis[-2 * most_axes :]:
        added, size = len(scope - mini.scope), len(mini.scope)
        if added < least and (size + added <= most_axes or size == 1 or not added):
            best, least = mini, added
    if best is None:
        minis.append(best := MiniBucket(set()))
    best.scope |= scope
    return best
