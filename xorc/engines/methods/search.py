"""Count small or narrow parts exactly, with a budget that grows with the price of the alternative."""

from xorc import prices
from xorc.engines import exact
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote

EARLY_CLAUSES = 700
"""A larger part waits for the search for a support, which often shrinks it tenfold."""
UNAIDED_STEPS = 3_000_000
"""With no estimate and no exact counter, a formula is refused after a search of so many steps."""

_GROWTH = 4


class Search(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._steps = self.job.options.search_steps

    def quote(self) -> Quote | None:
        if self.job.options.hash_over == "declared":
            return None
        if self._parts_left(self.job.options.search_steps):
            return DUE
        if not self.count.is_supported or not (parts := self._parts_left(_GROWTH * self._steps)):
            return None
        step = parts * _GROWTH * self._steps * prices.SEARCH_STEP_WORK
        if not self.job.is_exact_only:
            return Quote(step)
        return Quote(finish=step) if self._steps < UNAIDED_STEPS or exact.is_on(self.job.options) else None

    def step(self) -> None:
        if not self._parts_left(self._steps):
            self._steps *= _GROWTH
        if self.count.reduction.search(self._steps, self._most_clauses):
            self.count.adopt(self.count.reduction.split)

    @property
    def _most_clauses(self) -> int | None:
        is_final = self.count.is_supported or (self.job.whole.weights and self.count.core.is_mostly_weighted)
        return None if is_final else EARLY_CLAUSES

    def _parts_left(self, steps: int) -> int:
        return len(self.count.reduction.unsearched(steps, self._most_clauses))
