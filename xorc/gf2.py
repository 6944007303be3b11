"""Linear algebra over GF(2). A row is a Python integer, and column j is its bit j."""

from collections.abc import Iterable, Iterator

_DIGITS_PER_ONE = 32
"""In a row sparser than this, peeling off each 1 is quicker than spelling out the digits."""


def ones(row: int) -> Iterator[int]:
    """The columns that hold a 1, in rising order.

    >>> list(ones(0b1010))
    [1, 3]
    """
    if row.bit_length() > _DIGITS_PER_ONE * row.bit_count():
        columns = []
        while row:
            columns.append(row.bit_length() - 1)
            row ^= 1 << columns[-1]
        yield from reversed(columns)
        return
    digits = bin(row)[:1:-1]
    column = digits.find("1")
    while column >= 0:
        yield column
        column = digits.find("1", column + 1)


def row_of(columns: Iterable[int]) -> int:
    row = 0
    for column in columns:
        row ^= 1 << column
    return row


def insert(basis: dict[int, int], row: int) -> bool:
    """Add a row to a basis that is keyed by highest column. False if the basis already spans it."""
    while row:
        pivot = row.bit_length() - 1
        if pivot not in basis:
            basis[pivot] = row
            return True
        row ^= basis[pivot]
    return False


def independent(rows: Iterable[int]) -> list[int]:
    """The rows, less those that earlier ones span."""
    basis: dict[int, int] = {}
    return [row for row in rows if insert(basis, row)]


def rank(rows: Iterable[int]) -> int:
    return len(independent(rows))


def echelon(rows: Iterable[int]) -> dict[int, int]:
    """The reduced echelon form, by pivot. A pivot is its row's highest column, and in no other row.

    >>> echelon([0b110, 0b011, 0b101])
    {1: 3, 2: 5}
    """
    basis: dict[int, int] = {}
    for row in rows:
        insert(basis, row)
    reduced: dict[int, int] = {}
    lower_pivots = 0
    for pivot in sorted(basis):
        row = basis[pivot]
        for column in ones(row & lower_pivots):
            row ^= reduced[column]
        reduced[pivot] = row
        lower_pivots |= 1 << pivot
    return reduced


def null_space(rows: Iterable[int], width: int) -> list[int]:
    """A basis of the vectors that are orthogonal to every row."""
    reduced = echelon(rows)
    basis = {column: 1 << column for column in range(width) if column not in reduced}
    for pivot, row in reduced.items():
        for column in ones(row ^ 1 << pivot):
            basis[column] |= 1 << pivot
    return list(basis.values())
