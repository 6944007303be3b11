"""What the engines count, and the exact ways to do so if it is small."""

from dataclasses import replace
from typing import NamedTuple

from xorc import prices
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.settle.search import TABLE_VARIABLES, count_by_search
from xorc.settle.weights import Weights

SEARCH_STEPS = 60_000
"""The first exact search of a part may visit clauses so many times."""
DIRECT_VARIABLES = 24
"""A formula with at most so many variables is searched before it is simplified."""
SEARCH_CLAUSES = 700
"""A part with more clauses is not searched."""
SPARSE_CLAUSES = 6
"""A part with more clauses than this for each variable is not tried by elimination."""
EXACT_HIDDEN = 60
"""A part with more hidden variables is not tried by elimination."""
MOST_WEIGHTS = 150
"""A core is mostly weighted if more variables than this have weights, and more than half of the counted ones."""
ENTRIES_PER_STEP = 12
"""The tables of an elimination may have so many entries for each step that a search may take."""


class Core(NamedTuple):
    """A plain formula with whole weights, each on a variable that is counted or `determined` by those that are.

    `origins` has, for each of its variables in turn, the one of the whole formula that it stands for, or 0 if
    it is a link of a chained choice.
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
        """Weighted variables stay whatever the support is, so none is sought for such a core."""
        return len(self.weights) > max(MOST_WEIGHTS, len(self.formula.counted) / 2)

    def widened(self) -> Formula:
        """The same count in plain clauses, projected on as many variables as possible, as exact methods like it."""
        plain, counted = self.formula, tuple(sorted({*self.formula.counted, *self.determined}))
        if plain.xors:
            from xorc.transforms.lower import lower

            plain = lower(plain)
        # When nothing is hidden, the links of the cut XORs are determined too.
        return replace(plain, projection=None if len(counted) == self.formula.variables else counted)


def count_if_tiny(core: Core, steps: int) -> int | None:
    """It needs no solver and only a moment, so it is safe in any process."""
    if core.formula.variables > DIRECT_VARIABLES or core.size > SEARCH_CLAUSES:
        return None
    return count_by_search(core.widened(), steps, core.weights)


def is_small(core: Core) -> bool:
    """Whether `count_if_small` would try."""
    return core.size <= SEARCH_CLAUSES or _is_sparse(core)


def _is_sparse(core: Core) -> bool:
    variables = core.formula.variables
    hidden = variables - len(core.formula.counted) - len(core.determined)
    return core.size <= SPARSE_CLAUSES * variables and hidden <= EXACT_HIDDEN


def count_if_small(core: Core, steps: int, meter: Meter) -> int | None:
    """By search if it has few clauses, and by elimination if it is sparse. The budget of both grows with `steps`."""
    plain = core.widened()
    if _is_sparse(core) and core.formula.variables > TABLE_VARIABLES:
        from xorc.settle.elimination import count_by_elimination

        count = count_by_elimination(plain, core.weights, ENTRIES_PER_STEP * steps, meter)
        if count is not None:
            return count
    if core.size > SEARCH_CLAUSES:
        return None
    count = count_by_search(plain, steps, core.weights)
    meter.spend(prices.SEARCH_STEP_WORK * steps * (count is None))
    return count
