"""A binary linear code, given by its parity checks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from xorc import gf2
from xorc.formula import Formula, Xor
from xorc.records import replace

Basis = Literal["proved", "published", "assumed"]


@dataclass(frozen=True)
class LinearCode:
    """The words of `length` bits that meet every check evenly. Checks may be redundant.

    Distinct codewords differ in at least `distance` positions: `basis` and `reason` say why.
    """

    name: str
    length: int
    checks: tuple[int, ...]
    distance: int
    basis: Basis
    reason: str

    @cached_property
    def _eliminated(self) -> tuple[dict[int, int], tuple[int, ...]]:
        """A basis by highest column, and the checks that it needed. For a long code this is the slow step."""
        pivots: dict[int, int] = {}
        return pivots, tuple(row for row in self.checks if gf2.insert(pivots, row))

    @cached_property
    def generator_checks(self) -> tuple[int, ...]:
        """The systematic generator, as one check for each parity position: z_p = y · G_p."""
        return tuple(gf2.echelon(self._eliminated[0].values()).values())

    @property
    def sparse_checks(self) -> tuple[int, ...]:
        """The checks as given, less redundant ones."""
        return self._eliminated[1]

    @cached_property
    def parity_positions(self) -> tuple[int, ...]:
        """The pivots of `generator_checks`, found without it: it is dense even where the checks are sparse."""
        return tuple(sorted(self._eliminated[0]))

    @cached_property
    def message_positions(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.length)) - set(self.parity_positions)))

    @property
    def dimension(self) -> int:
        return len(self.message_positions)

    @property
    def is_even(self) -> bool:
        """Whether every word has even weight."""
        return not gf2.insert(dict(self._eliminated[0]), (1 << self.length) - 1)

    def with_distance(self, distance: int, basis: Basis, reason: str) -> LinearCode:
        """The same code, with all that has been worked out about its checks."""
        code = replace(self, distance=distance, basis=basis, reason=reason)
        vars(code).update(vars(self) | vars(code))
        return code

    def generator(self) -> list[int]:
        """A basis of the codewords."""
        return gf2.null_space(self.checks, self.length)

    def lightest_generator_row(self) -> int:
        """The least weight in `generator()`, from the columns of its checks: a long code's rows take hours to list."""
        import numpy as np

        weights = np.ones(self.length, dtype=np.int32)
        for row in self.generator_checks:
            packed = np.frombuffer(row.to_bytes(-(-self.length // 8), "little"), dtype=np.uint8)
            weights += np.unpackbits(packed, count=self.length, bitorder="little")
        return int(weights[list(self.message_positions)].min())

    def embedded_length(self, message_bits: int) -> int:
        """The length that so many message bits take, block by block with the last one shortened."""
        return message_bits + -(-message_bits // self.dimension) * len(self.parity_positions)

    def formula(self) -> Formula:
        """A formula whose models are the codewords."""
        xors = (Xor(tuple(column + 1 for column in gf2.ones(row)), False) for row in self.sparse_checks)
        return Formula(self.length, xors=tuple(xors))
