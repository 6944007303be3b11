"""Count small or narrow components exactly, with a budget that grows with the price of the alternative."""

import math
from collections.abc import Iterator

from xorc import prices
from xorc.algorithms.exact import SEARCH_CLAUSES
from xorc.portfolio.findings import Finding, Simplified
from xorc.portfolio.method import DUE, Method, Quote
from xorc.records import NamedTuple


class ExactTuning(NamedTuple):
    growth: int = 4
    """Each search may take so many times the steps of the last."""
    unaided_steps: int = 12_000_000
    """With no estimate and no tididi-cnf, a formula is refused after a search of so many steps."""


class ExactCounting(Method):
    tuning: ExactTuning = ExactTuning()
    _searches = 0
    """How often the budget has grown."""

    def quote(self) -> Quote | None:
        strategy, steps = self.view.strategy, self.tuning.growth * self._steps
        if self._unsearched(self.job.options.search_steps):
            return DUE
        if not self.view.decomposition.has_support or not (components := self._unsearched(steps)):
            return None
        work = components * steps * prices.PYTHON_WORK
        if strategy.may_estimate:
            return Quote(work)
        return Quote(finish=work) if strategy.has_tididi or self._steps < self.tuning.unaided_steps else None

    def step(self) -> Iterator[Finding]:
        if not self._unsearched(self._steps):
            self._searches += 1
        yield Simplified(
            self.view.decomposition.searched(self._steps, self._most_clauses, self.view.goal.needs_models, self.meter)
        )

    @property
    def _steps(self) -> int:
        return int(self.job.options.search_steps * self.tuning.growth**self._searches)

    @property
    def _most_clauses(self) -> float:
        """A large component waits for the search for a support, which often shrinks it tenfold."""
        view = self.view
        is_final = view.decomposition.has_support or (view.whole.weights and view.residual.is_mostly_weighted)
        return math.inf if is_final else SEARCH_CLAUSES

    def _unsearched(self, steps: int) -> int:
        return len(self.view.decomposition.unsearched(steps, self._most_clauses))
