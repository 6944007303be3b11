"""Reorder a long sparse matrix so that elimination has little to do (Richardson and Urbanke)."""

import heapq

from xorc import gf2
from xorc.codes.alist import Matrix

SHORT_COLUMNS = 5_000
"""Up to here elimination is quick in any order."""


def triangular(matrix: Matrix) -> Matrix:
    """The same code with its positions renumbered, so that most rows have a highest column of their own."""
    if matrix.columns <= SHORT_COLUMNS or len(set(map(int.bit_length, matrix.rows))) == len(matrix.rows):
        return matrix
    rows = [list(gf2.ones(row)) for row in matrix.rows]
    pivots = _peel(matrix.columns, rows)
    order = [*sorted(set(range(matrix.columns)).difference(pivots.values())), *reversed(pivots.values())]
    renumbered = {old: new for new, old in enumerate(order)}
    row_order = sorted(range(len(rows)), key=lambda at: at not in pivots)
    return Matrix(matrix.columns, tuple(gf2.row_of(map(renumbered.__getitem__, rows[at])) for at in row_order))


def _peel(columns: int, rows: list[list[int]]) -> dict[int, int]:
    """Give the lightest column to one of its rows, and set all its rows aside. Returns each row's column, in turn."""
    rows_left: list[set[int]] = [set() for _ in range(columns)]
    for at, row in enumerate(rows):
        for column in row:
            rows_left[column].add(at)
    queue = sorted((len(members), column) for column, members in enumerate(rows_left) if members)
    pivots = {}
    while queue:
        _, column = heapq.heappop(queue)
        if not (members := sorted(rows_left[column])):
            continue
        pivots[members[0]] = column
        for at in members:
            for other in rows[at]:
                rows_left[other].remove(at)
                heapq.heappush(queue, (len(rows_left[other]), other))
    return pivots
