"""What the engines count, and the exact ways to do so if it is small."""

from dataclasses import replace
from typing import NamedTuple

from xorc import tuning
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.settle.search import count_by_search
from xorc.settle.weights import Weights


class Core(NamedTuple):
    """A plain formula with whole weights, each on a variable that is counted or `determined` by those that are."""

    formula: Formula
    weights: Weights
    determined: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        """About how many clauses it has once its XORs are cut."""
        return len(self.formula.clauses) + 3 * sum(len(xor.variables) for xor in self.formula.xors)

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
    if core.formula.variables > tuning.DIRECT_VARIABLES or core.size > tuning.SEARCH_CLAUSES:
        return None
    return count_by_search(core.widened(), steps, core.weights)


def count_if_small(core: Core, steps: int, meter: Meter) -> int | None:
    """By search if it has few clauses, and by elimination if it is sparse. The budget of both grows with `steps`."""
    variables = core.formula.variables
    hidden = variables - len(core.formula.counted) - len(core.determined)
    may_search = core.size <= tuning.SEARCH_CLAUSES
    may_eliminate = core.size <= tuning.SPARSE_CLAUSES * variables and hidden <= tuning.EXACT_HIDDEN
    if not (may_search or may_eliminate):
        return None
    plain = core.widened()
    if may_eliminate and variables > tuning.TABLE_VARIABLES:
        from xorc.settle.elimination import count_by_elimination

        count = count_by_elimination(plain, core.weights, tuning.ENTRIES_PER_STEP * steps, meter)
        if count is not None:
            return count
    if not may_search:
        return None
    count = count_by_search(plain, steps, core.weights)
    meter.spend(tuning.SEARCH_STEP_WORK * steps * (count is None))
    return count
