"""Search for a smaller independent support, in slices. Hashing needs one; sampling often wins without."""

from xorc import prices
from xorc.engines.method import Method, Quote
from xorc.transforms.reduce.support import SUPPORT_WORK

FIRST_WORK = 0.02
"""The first search may spend this much work in vain, and a later one as much as all before it."""
FRUITLESS_DELAY = 8
"""After a search that dropped under a tenth of the variables, the next waits for this many times its usual share."""
USEFUL_GAP_BITS = 6
"""If the count is within so many bits of all assignments, a support can drop only as many variables."""


class Support(Method):
    def quote(self) -> Quote | None:
        count = self.count
        if self.job.options.hash_over == "declared":
            return None
        if count.is_supported:
            if self.job.is_exact_only or not count.reduction.untested or count.estimation.tally.is_cell_open:
                return None
            delay = 1 if count.reduction.dropped_share > 0.1 else FRUITLESS_DELAY
            return Quote(step=delay * (self._slice + self._setup)) if self._may_pay else None
        step = self._setup + min(self._slice, prices.PROPAGATION_WORK * count.reduction.untested * count.core.size)
        if step < prices.START_WORK / 4 or self.job.is_exact_only:
            return Quote(is_due=True)
        return Quote(step, step + min(count.estimation.hashing_price(), step))  # what is left may well be easy

    def step(self) -> None:
        count = self.count
        has_changed = count.reduction.narrow(self._slice if self._may_pay else 0)
        count.is_supported = True
        if self.job.is_exact_only:
            count.reduction.define()
        if has_changed or self.job.is_exact_only:
            count.adopt(count.reduction.split)

    @property
    def _slice(self) -> float:
        if self.job.is_exact_only:
            return SUPPORT_WORK
        return FIRST_WORK + self._resolving / 4 + self.count.reduction.support_work

    @property
    def _setup(self) -> float:
        lost = 0 if self.job.is_exact_only else self.count.estimation.invested
        return lost + self._resolving

    @property
    def _resolving(self) -> float:
        return prices.SIMPLIFY_WORK * len(self.count.core.formula.clauses.flat)

    @property
    def _may_pay(self) -> bool:
        core = self.count.core
        if core.is_mostly_weighted:
            return False
        return bool(core.weights) or len(core.formula.counted) - self.count.estimation.guess_bits > USEFUL_GAP_BITS
