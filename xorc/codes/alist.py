"""Read a parity-check matrix in MacKay's alist format.

Line 1 gives the columns and rows, and line 2 their greatest weights. The full form goes on with
every column's weight, every row's weight, each column's rows, and each row's columns. The short
form has only each column's rows. Lists may be padded with zeros, and `#` starts a comment.
"""

import re

from xorc import gf2
from xorc.errors import InputError
from xorc.formula.source import Source, name_of, read_text
from xorc.records import NamedTuple

MAX_SIDE = 100_000

_NUMBER = re.compile(r"[0-9]{1,9}")


class Matrix(NamedTuple):
    columns: int
    rows: tuple[int, ...]


class _Line(NamedTuple):
    place: str
    numbers: list[int]


def read_alist(source: Source) -> Matrix:
    return parse_alist(read_text(source), name_of(source))


def parse_alist(text: str, name: str) -> Matrix:
    lines = _lines(text, name)
    if not lines:
        raise InputError(f"{name}:1: the file is empty")
    for line, content in zip(lines, ("the numbers of columns and rows", "the greatest column and row weights")):
        if len(line.numbers) != 2:
            raise InputError(f"{line.place}: expected {content}")
    n, m = lines[0].numbers
    if not (1 <= n <= MAX_SIDE and 1 <= m <= MAX_SIDE):
        raise InputError(f"{lines[0].place}: the columns and rows must number 1 to {MAX_SIDE}")
    body = lines[2:]
    if len(body) not in (n, n + 2, n + m + 2):
        raise InputError(
            f"{lines[-1].place}: {len(body)} lines follow the first two, but {n} columns and {m} rows need "
            f"{n + m + 2}, or {n} in the short form; the file may be cut short"
        )
    weights, lists = ([], body) if len(body) == n else (body[:2], body[2:])
    columns = [_members(line, m, "row") for line in lists[:n]]
    rows: list[set[int]] = [set() for _ in range(m)]
    for column, members in enumerate(columns, 1):
        for row in members:
            rows[row - 1].add(column)
    for line, sets in zip(weights, (columns, rows)):
        if line.numbers != [len(members) for members in sets]:
            raise InputError(f"{line.place}: these weights differ from those of the column lists")
    if lines[1].numbers[0] < max(map(len, columns)) or lines[1].numbers[1] < max(map(len, rows)):
        raise InputError(f"{lines[1].place}: the column lists are heavier than these greatest weights")
    for line, members in zip(lists[n:], rows):
        if _members(line, n, "column") != members:
            raise InputError(f"{line.place}: this row differs from what the column lists say")
    return Matrix(n, tuple(gf2.row_of(column - 1 for column in members) for members in rows))


def _lines(text: str, name: str) -> list[_Line]:
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].split()
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise InputError(f"{name}:{number}: expected a whole number, found {word[:40]!r}")
        if words:
            lines.append(_Line(f"{name}:{number}", list(map(int, words))))
    return lines


def _members(line: _Line, highest: int, kind: str) -> set[int]:
    listed = [number for number in line.numbers if number]
    if max(listed, default=0) > highest:
        raise InputError(f"{line.place}: there is no {kind} {max(listed)}; the matrix has {highest}")
    if len(set(listed)) < len(listed):
        raise InputError(f"{line.place}: a {kind} is listed twice")
    return set(listed)
