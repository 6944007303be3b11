"""Count a narrow formula exactly, by eliminating its variables one at a time (Dechter's bucket elimination).

A table is a list of integers, whose first axis is the slowest.
"""

from collections.abc import Callable
from operator import add, mul, or_

from xorc import prices
from xorc.algorithms.buckets.messages import Message, Table
from xorc.algorithms.buckets.network import network_of
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket, TableLimits, plan_buckets
from xorc.algorithms.truth_table import columns
from xorc.arithmetic.integers import multiply
from xorc.arithmetic.weights import Weights, in_pairs, product
from xorc.formula import Formula
from xorc.sat import Meter

EXACT_AXES = 18
"""A table of whole numbers has at most so many variables."""

_DIGITS = bytes.maketrans(b"01", b"\1\0")
_ENTRIES_PER_VARIABLE = 24
"""So many are always allowed, since they cost less than planning did. That admits a chain or tree of any length."""
_SMALL_TABLE = 64
"""Up to so many entries, a table's cost is in the length of its numbers and not in how many there are."""


def count_by_elimination(plain: Formula, weights: Weights, most_entries: int, meter: Meter) -> int | None:
    """The count of a formula with no XORs and no empty clause, or None if its tables would be too large."""
    if (plan := exact_plan(plain, weights, most_entries, meter)) is None:
        return None
    messages: dict[MiniBucket, Message] = {}
    for (group,) in plan.buckets:
        heard = [(child, messages.pop(child)) for child in group.children]
        messages[group] = _message(group, heard, weights).shortened()
    meter.spend(prices.EXACT_ENTRY_WORK * plan.entries)
    return product(message.table()[0] for message in messages.values())


def exact_plan(plain: Formula, weights: Weights, most_entries: int, meter: Meter) -> EliminationPlan | None:
    network = network_of(plain, weights)
    most_entries = max(most_entries, _ENTRIES_PER_VARIABLE * network.size)
    return plan_buckets(network, TableLimits(EXACT_AXES, most_entries, 0), meter)


def _message(group: MiniBucket, heard: list[tuple[MiniBucket, Message]], weights: Weights) -> Message:
    """In a small table, the longest of the children's messages stays set aside."""
    is_small = group.size <= _SMALL_TABLE
    heard.sort(key=lambda each: len(each[1].aside))
    longest = heard.pop() if is_small and heard and heard[-1][1].aside else None
    tables = [allowed_by(group), *(spread(message.table(), child, group) for child, message in heard)]
    times: Callable[[int, int], int] = multiply if is_small else mul
    table = in_pairs(tables, lambda one, other: list(map(times, one, other)))
    if longest is None:
        return Message([summed(table, group, weights)], [])
    child, (basis, aside) = longest
    joined = (list(map(mul, table, spread(column, child, group))) for column in basis)
    return Message([summed(each, group, weights) for each in joined], aside)


def summed(table: Table, group: MiniBucket, weights: Weights) -> Table:
    """Over the first axis."""
    false, true = table[: len(table) // 2], table[len(table) // 2 :]
    if group.axes[0] in weights:
        low, high = weights[group.axes[0]]
        return [low * one + high * other for one, other in zip(false, true)]
    return list(map(or_ if group.is_hidden else add, false, true))


def allowed_by(group: MiniBucket) -> Table:
    """1 where all the group's clauses hold, and 0 elsewhere."""
    size = 1 << len(group.axes)
    if not group.clauses:
        return [1] * size
    fails = {}
    for variable, (true, false) in zip(reversed(group.axes), columns(len(group.axes))):
        fails[variable], fails[-variable] = false, true
    failing = 0
    for clause in group.clauses:
        where = -1
        for literal in clause:
            where &= fails[literal]
        failing |= where
    return list(f"{failing:0{size}b}"[::-1].encode().translate(_DIGITS))


def spread(message: Table, child: MiniBucket, group: MiniBucket) -> Table:
    """Repeat a child's message along each axis that it lacks, innermost first."""
    block = 1
    for axis in reversed(group.axes):
        if axis not in child.axes:
            wider = message * 2
            if block * block < len(message):
                for at in range(block):
                    wider[at :: 2 * block] = wider[block + at :: 2 * block] = message[at::block]
            elif block < len(message):
                for at in range(0, len(message), block):
                    wider[2 * at : 2 * (at + block)] = message[at : at + block] * 2
            message = wider
        block *= 2
    return message
