"""Products of many numbers, in near-linear time."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from xorc.arithmetic import SHORT_BITS

_Item = TypeVar("_Item")


def product(numbers: Iterable[int]) -> int:
    level = list(numbers)
    if sum(map(int.bit_length, level)) < SHORT_BITS:
        return math.prod(level)
    from xorc.arithmetic.integers import multiply

    return in_pairs(level, multiply)


def in_pairs(items: list[_Item], join: Callable[[_Item, _Item], _Item]) -> _Item:
    """Join neighbours until one is left, since one growing product takes quadratic time."""
    while len(items) > 1:
        items = [*map(join, items[::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]
