"""A connected system of XORs, as a matrix."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from xorc import gf2
from xorc.formula import Xor
from xorc.transforms.reduce.components import connected

GAUSS_ROWS = 5_000
"""A connected system of more XORs than this is not solved."""


def blocks_of(xors: Sequence[Xor]) -> Iterable[list[Xor]]:
    label = connected(xor.variables for xor in xors if xor.variables)
    blocks = defaultdict(list)
    for xor in xors:
        blocks[label[xor.variables[0]] if xor.variables else 0].append(xor)
    return blocks.values()


class Block:
    """Column 0 is the right-hand side. Pivots go to the variables of the highest `rank`, and then number."""

    def __init__(self, xors: Sequence[Xor], rank: Callable[[int], Any]) -> None:
        self._variables = [0, *sorted(sorted({variable for xor in xors for variable in xor.variables}), key=rank)]
        self._columns = {variable: at for at, variable in enumerate(self._variables)}
        self.rows = [self.mask(xor.variables) | xor.odd for xor in xors]
        self.reduced = gf2.echelon(self.rows)
        self.pivots = [self._variables[column] for column in self.reduced if column]

    @property
    def is_contradictory(self) -> bool:
        return 0 in self.reduced

    def mask(self, variables: Iterable[int]) -> int:
        return gf2.row_of(map(self._columns.__getitem__, variables))

    def xor(self, row: int) -> Xor:
        return Xor(tuple(sorted(self._variables[at] for at in gf2.ones(row & ~1))), bool(row & 1))
