"""The cheap steps of simplifying. A long formula may be listed or sampled first, since a solver loads it far sooner."""

from xorc import prices
from xorc.engines.method import Method, Quote
from xorc.settle.reduction import split_declared

LONG_LITERALS = 100_000
"""A formula with more literals than this is shown to the other methods before it is simplified."""


class Simplifying(Method):
    def quote(self) -> Quote | None:
        if self.count.is_tidy:
            return None
        job, literals = self.job, len(self.job.formula.clauses.flat)
        must = job.options.hash_over == "declared" or bool(job.formula.assumed_distance) or job.is_signed
        return Quote(finish=prices.SIMPLIFY_WORK * literals, is_due=must or literals < LONG_LITERALS)

    def step(self) -> None:
        count, options = self.count, self.job.options
        count.is_tidy = True
        if options.hash_over == "declared":
            count.is_supported = count.is_glanced = True
            count.adopt(split_declared(self.job.whole, options.first_models, self.meter))
            return
        if self.job.formula.assumed_distance:
            split_declared(self.job.whole, options.first_models, self.meter)  # simplifying would hide a false claim
        count.reduction.tidy()
        count.adopt(count.reduction.split)
