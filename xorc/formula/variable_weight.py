"""The weights of one variable."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xorc.records import NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction


class Weight(NamedTuple):
    """What a variable's two literals weigh."""

    variable: int
    true: Fraction
    false: Fraction
