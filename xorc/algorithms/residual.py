"""What every algorithm is given: a formula, or what simplifying has left of one, with whole weights."""

from collections.abc import Sequence

from xorc.arithmetic.weights import Weights, most_weight
from xorc.formula import Clauses, Formula, Xor
from xorc.records import NamedTuple, replace

MOST_ENTRIES = 1 << 24
"""Of all the tables that an algorithm holds at once, or of samples times variables. It bounds their memory."""
MOST_WEIGHTS = 150
"""A formula is mostly weighted if more variables than this have weights, and more than half of the counted ones."""


class Residual(NamedTuple):
    """A plain formula with whole weights, each on a variable that is counted or `determined` by those that are.

    `origins` has, for each of its variables in turn, the one of the whole formula that it stands for, or 0 if
    it is a variable of a ladder encoding.
    """

    formula: Formula
    weights: Weights
    determined: tuple[int, ...] = ()
    origins: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        """About how many clauses it has once its XORs are cut."""
        return len(self.formula.clauses) + 3 * sum(len(xor.variables) for xor in self.formula.xors)

    @property
    def is_mostly_weighted(self) -> bool:
        """Weighted variables stay whatever the support is, so none is sought for such a formula."""
        return len(self.weights) > max(MOST_WEIGHTS, len(self.formula.counted) / 2)

    @property
    def most(self) -> int:
        """The weight of all assignments, which bounds its count."""
        return most_weight(self.formula, self.weights)

    def widened(self) -> Formula:
        """The same count in plain clauses, projected on as many variables as possible, as exact methods like it."""
        plain, counted = self.formula, tuple(sorted({*self.formula.counted, *self.determined}))
        if plain.xors:
            from xorc.transforms.lower import lower

            plain = lower(plain)
        # When nothing is hidden, the links of the cut XORs are determined too.
        return replace(plain, projection=None if len(counted) == self.formula.variables else counted)


def joined(components: Sequence[Residual]) -> Residual:
    """One formula, in which the variables of each component follow those of the one before."""
    if len(components) == 1:
        return components[0]
    top, clauses = 0, Clauses()
    weights: dict[int, tuple[int, int]] = {}
    xors: list[Xor] = []
    counted: list[int] = []
    determined: list[int] = []
    for formula, own_weights, own_determined, _ in components:
        size = formula.variables
        moved = [0, *range(top + 1, top + size + 1), *range(-top - size, -top)].__getitem__
        clauses.flat.extend(map(moved, formula.clauses.flat))
        xors += (Xor(tuple(map(moved, xor.variables)), xor.odd) for xor in formula.xors)
        counted += map(moved, formula.counted)
        determined += map(moved, own_determined)
        weights |= {moved(variable): pair for variable, pair in own_weights.items()}
        top += size
    origins = tuple(variable for component in components for variable in component.origins)
    return Residual(Formula(top, clauses, tuple(xors), tuple(counted)), weights, tuple(determined), origins)
