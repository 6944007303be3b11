"""A binary linear code, given by its parity checks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from xorc import gf2
from xorc.formula import Formula, Xor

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
    def generator_checks(self) -> tuple[int, ...]:
        """The systematic generator, as one check for each parity position: z_p = y · G_p."""
        return tuple(gf2.echelon(self.checks).values())

    @cached_property
    def sparse_checks(self) -> tuple[int, ...]:
        """The checks as given, less redundant ones."""
        return tuple(gf2.independent(self.checks))

    @cached_property
    def parity_positions(self) -> tuple[int, ...]:
        return tuple(row.bit_length() - 1 for row in self.generator_checks)

    @cached_property
    def message_positions(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.length)) - set(self.parity_positions)))

    @property
    def dimension(self) -> int:
        return len(self.message_positions)

    def generator(self) -> list[int]:
        """A basis of the codewords."""
        return gf2.null_space(self.checks, self.length)

    def embedded_length(self, message_bits: int) -> int:
        """The length that so many message bits take, block by block with the last one shortened."""
        return message_bits + -(-message_bits // self.dimension) * len(self.parity_positions)

    def formula(self) -> Formula:
        """A formula whose models are the codewords."""
        xors = (Xor(tuple(column + 1 for column in gf2.ones(row)), False) for row in self.sparse_checks)
        return Formula(self.length, xors=tuple(xors))
