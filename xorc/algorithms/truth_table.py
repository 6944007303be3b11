"""Count clauses on a few variables by evaluating every assignment at once, one bit each."""

from collections.abc import Iterable
from functools import cache

from xorc import gf2


def failing_rows(clauses: Iterable[int], counted: int, hidden: int, width: int) -> int:
    """A bit for each assignment to the counted variables that no model has, of which the highest changes slowest.

    Clauses and sets of variables are bit masks, as in `dpll`.
    """
    variables = [*gf2.ones(counted), *gf2.ones(hidden)]
    tables = {}
    for variable, (true, false) in zip(variables, columns(len(variables))):
        tables[variable + 1], tables[width + variable + 1] = false, true  # where each literal fails
    size = 1 << len(variables)
    failing = 0
    for clause in clauses:
        top = clause.bit_length()
        fails = tables[top]
        while clause := clause ^ 1 << top - 1:
            top = clause.bit_length()
            fails &= tables[top]
        failing |= fails
    for _ in range(hidden.bit_count()):  # a row fails if it does for both values of the top variable
        size >>= 1
        failing &= failing >> size
    return failing


@cache
def columns(count: int) -> list[tuple[int, int]]:
    """For each variable, the assignments in which it is true, and those in which it is false."""
    if count == 0:
        return []
    half = 1 << count - 1
    lower_half = (1 << half) - 1
    doubled = [(true | true << half, false | false << half) for true, false in columns(count - 1)]
    return [*doubled, (lower_half << half, lower_half)]
