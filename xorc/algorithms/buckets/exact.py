"""Bucket elimination (Dechter) in whole numbers, which counts a narrow formula exactly.

Hidden variables are eliminated by "or" in place of the sum. A table is a list, whose first axis is the slowest.
"""

from collections.abc import Callable
from functools import partial
from itertools import chain
from operator import add, mul, or_

from xorc import prices
from xorc.algorithms.buckets.messages import Message, Table
from xorc.algorithms.buckets.network import network_of
from xorc.algorithms.buckets.plan import SMALL_TABLE, EliminationPlan, MiniBucket, TableLimits, eliminate, plan_buckets
from xorc.algorithms.truth_table import columns
from xorc.arithmetic.integers import multiply
from xorc.arithmetic.products import in_pairs, product
from xorc.arithmetic.weights import Weights
from xorc.formula import Formula
from xorc.sat import Meter

EXACT_AXES = 18
"""A table of whole numbers has at most so many variables."""

_DIGITS = bytes.maketrans(b"01", b"\1\0")


def count_by_elimination(plan: EliminationPlan, weights: Weights, meter: Meter) -> int:
    meter.spend(prices.TABLE_ENTRY_WORK * plan.entries)
    roots = eliminate(chain.from_iterable(plan.buckets), partial(_message, weights))
    return product(message.table()[0] for message in roots)


def exact_plan(plain: Formula, weights: Weights, most_entries: int, meter: Meter) -> EliminationPlan | None:
    """For a formula with no XORs and no empty clause. None if its tables would be too large."""
    network = network_of(plain, weights)
    most_entries = max(most_entries, SMALL_TABLE * network.size)  # which admits a chain or tree of any length
    return plan_buckets(network, TableLimits(EXACT_AXES, most_entries, 0), meter)


def _message(weights: Weights, mini: MiniBucket, heard: list[tuple[MiniBucket, Message]]) -> Message:
    """In a small table, the longest of the children's messages stays set aside."""
    is_small = mini.size <= SMALL_TABLE
    heard.sort(key=lambda each: len(each[1].aside))
    longest = heard.pop() if is_small and heard and heard[-1][1].aside else None
    tables = [allowed_by(mini), *(spread(message.table(), child, mini) for child, message in heard)]
    times: Callable[[int, int], int] = multiply if is_small else mul
    table = in_pairs(tables, lambda one, other: list(map(times, one, other)))
    if longest is None:
        return Message([summed(table, mini, weights)], []).shortened()
    child, (basis, aside) = longest
    joined = (list(map(mul, table, spread(column, child, mini))) for column in basis)
    return Message([summed(each, mini, weights) for each in joined], aside).shortened()


def summed(table: Table, mini: MiniBucket, weights: Weights) -> Table:
    """Over the first axis."""
    false, true = table[: len(table) // 2], table[len(table) // 2 :]
    if mini.axes[0] in weights:
        low, high = weights[mini.axes[0]]
        return [low * one + high * other for one, other in zip(false, true)]
    return list(map(or_ if mini.is_hidden else add, false, true))


def allowed_by(mini: MiniBucket) -> Table:
    """1 where all the bucket's clauses hold, and 0 elsewhere."""
    size = 1 << len(mini.axes)
    if not mini.clauses:
        return [1] * size
    fails = {}
    for variable, (true, false) in zip(reversed(mini.axes), columns(len(mini.axes))):
        fails[variable], fails[-variable] = false, true
    failing = 0
    for clause in mini.clauses:
        where = -1
        for literal in clause:
            where &= fails[literal]
        failing |= where
    return list(f"{failing:0{size}b}"[::-1].encode().translate(_DIGITS))


def spread(message: Table, child: MiniBucket, mini: MiniBucket) -> Table:
    """Repeat a child's message along each axis that it lacks, innermost first."""
    block = 1
    for axis in reversed(mini.axes):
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
