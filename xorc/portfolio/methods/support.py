"""Search for a smaller independent support, in slices. Hashing needs one, and sampling often wins without."""

from collections.abc import Iterator

from xorc import prices
from xorc.portfolio.findings import Finding, Simplified
from xorc.portfolio.method import DUE, Method, Quote
from xorc.transforms.reduce.support import SUPPORT_WORK


class SupportSearch(Method):
    def quote(self) -> Quote | None:
        view, decomposition = self.view, self.view.decomposition
        if not view.strategy.may_estimate or self._is_off:
            return None if decomposition.has_support else DUE
        if decomposition.has_support:
            if not decomposition.untested or self.estimation.sequence.is_cell_open or not self._may_pay:
                return None
            return Quote(step=self._slice + self._setup)
        step = self._setup + min(self._slice, prices.PROPAGATION_WORK * decomposition.untested * view.residual.size)
        if step < prices.SLICE_WORK:
            return DUE
        return Quote(step, step + min(view.hashing_price(), step))  # what is left may well be easy

    def step(self) -> Iterator[Finding]:
        later = self.view.decomposition.with_support(self._slice if self._may_pay else 0, self.meter)
        yield Simplified(later if self.view.strategy.may_estimate else later.with_defined(self.meter))

    @property
    def _is_off(self) -> bool:
        """Other methods wait for this one. So when it is switched off, it still takes one turn, and does nothing."""
        return "support" in self.job.options.without

    @property
    def _slice(self) -> float:
        """The work that it may spend in vain. That grows by as much as all slices before it."""
        if not self.view.strategy.may_estimate:
            return SUPPORT_WORK
        return prices.SLICE_WORK + self._resolving / 4 + self.view.decomposition.support_work

    @property
    def _setup(self) -> float:
        """A smaller support leads to more resolution, and throws away the work on the old formula."""
        return self.estimation.costs.invested + self._resolving

    @property
    def _resolving(self) -> float:
        return prices.SIMPLIFY_WORK * len(self.view.residual.formula.clauses.flat)

    @property
    def _may_pay(self) -> bool:
        return not (self.view.residual.is_mostly_weighted or self._is_off)
