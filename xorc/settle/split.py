"""What is left of a formula once its easy parts are counted."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from xorc.formula import Clauses, Formula, Xor
from xorc.settle.core import Core
from xorc.settle.weights import most_weight, product


class Split:
    """The count is `factor` times the product of the counts of the `parts`, which share no variable.

    That product is at least `seen`, which is 0 if they are not yet known to have a model.
    """

    def __init__(self, factor: int, parts: Sequence[Core] = (), seen: int = 1) -> None:
        self.factor, self.parts, self.seen = factor, tuple(parts), seen

    @cached_property
    def core(self) -> Core | None:
        """All parts as one."""
        return _joined(self.parts) if len(self.parts) > 1 else next(iter(self.parts), None)

    @cached_property
    def most(self) -> int:
        """An upper bound on the core's count."""
        return product(most_weight(part.formula, part.weights) for part in self.parts)

    @property
    def bounds(self) -> tuple[int, int]:
        return self.factor * self.seen, self.factor * self.most


def _joined(parts: Sequence[Core]) -> Core:
    """Each part's variables follow those of the part before."""
    top, clauses = 0, Clauses()
    weights: dict[int, tuple[int, int]] = {}
    xors: list[Xor] = []
    counted: list[int] = []
    determined: list[int] = []
    for formula, own_weights, own_determined, _ in parts:
        size = formula.variables
        moved = [0, *range(top + 1, top + size + 1), *range(-top - size, -top)].__getitem__
        clauses.flat.extend(map(moved, formula.clauses.flat))
        xors += (Xor(tuple(map(moved, xor.variables)), xor.odd) for xor in formula.xors)
        counted += map(moved, formula.counted)
        determined += map(moved, own_determined)
        weights |= {moved(variable): pair for variable, pair in own_weights.items()}
        top += size
    origins = tuple(variable for part in parts for variable in part.origins)
    return Core(Formula(top, clauses, tuple(xors), tuple(counted)), weights, tuple(determined), origins)
