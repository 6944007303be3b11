"""Many samples at once: by variable while they are drawn and checked, and by sample when they are handed over."""

import random
import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import Protocol, runtime_checkable

from xorc.sat import Meter

Columns = dict[int, int]
"""By variable, the samples in which it is true. Bit i belongs to sample i."""

Row = bytes
"""One sample: a byte for each variable, which is 1 for true and 0 for false."""

_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")
_BIT = [(b"\0" * (1 << at) + b"\1" * (1 << at)) * (128 >> at) for at in range(8)]
"""For each place in a byte, a table that translates a byte to its bit there."""
_IS_POSITIVE = b"\1" * 128 + b"\0" * 128


@runtime_checkable
class Sampler(Protocol):
    """Draws models of one component. It must pickle, since workers may be on other machines."""

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns: ...


def rows_of(columns: Iterable[int], size: int, chosen: Iterable[int] | None = None) -> list[Row]:
    """Of all samples, or of the chosen ones.

    >>> [list(row) for row in rows_of([0b01, 0b11, 0b10], 2)]
    [[1, 1, 0], [0, 1, 1]]
    """
    length = (size + 7) // 8
    packed = b"".join([column.to_bytes(length, "little") for column in columns])
    return [packed[at >> 3 :: length].translate(_BIT[at & 7]) for at in (range(size) if chosen is None else chosen)]


def columns_of(rows: Sequence[Row], variables: Sequence[int]) -> Columns:
    """
    >>> columns_of([bytes([1, 1, 0]), bytes([0, 1, 1])], [4, 5, 6])
    {4: 1, 5: 3, 6: 2}
    """
    digits, width = b"".join(reversed(rows)).translate(_TO_DIGITS), len(variables)
    return {variable: int(digits[at::width], 2) for at, variable in enumerate(variables)}


def row_of(literals: Sequence[int]) -> Row:
    """Read off each literal's sign byte, which is several times as fast as comparing it with 0.

    >>> list(row_of((1, -2, 300)))
    [1, 0, 1]
    """
    packed = array("i", literals)
    sign_at = packed.itemsize - 1 if sys.byteorder == "little" else 0
    return packed.tobytes()[sign_at :: packed.itemsize].translate(_IS_POSITIVE)
