"""Count a narrow formula exactly, by eliminating its variables one at a time (Dechter's bucket elimination).

A table is a list of integers, whose first axis is the slowest.
"""

from operator import add, mul, or_

from xorc import tuning
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.settle.buckets import Group, Limits, plan_buckets
from xorc.settle.network import network_of
from xorc.settle.truth_table import columns
from xorc.settle.weights import Weights, product

_DIGITS = bytes.maketrans(b"01", b"\1\0")


def count_by_elimination(plain: Formula, weights: Weights, most_entries: int, meter: Meter) -> int | None:
    """The count of a formula with no XORs and no empty clause, or None if its tables would be too large."""
    network = network_of(plain, weights)
    plan = plan_buckets(network, Limits(tuning.EXACT_AXES, most_entries, 0), meter)
    if plan is None:
        return None
    messages: dict[Group, list[int]] = {}
    for (group,) in plan.buckets:
        table = _allowed(group)
        for child in group.children:
            table = list(map(mul, table, _spread(messages.pop(child), child, group)))
        false, true = table[: len(table) // 2], table[len(table) // 2 :]
        if group.axes[0] in weights:
            low, high = weights[group.axes[0]]
            messages[group] = [low * one + high * other for one, other in zip(false, true)]
        else:
            messages[group] = list(map(or_ if group.is_hidden else add, false, true))
    meter.spend(tuning.EXACT_ENTRY_WORK * plan.entries)
    return product(total for (total,) in messages.values())


def _allowed(group: Group) -> list[int]:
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


def _spread(message: list[int], child: Group, group: Group) -> list[int]:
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
