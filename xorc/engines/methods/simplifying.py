"""The cheap steps of simplifying. A long formula may be listed or sampled first, since a solver loads it far sooner."""

from xorc import prices
from xorc.engines.method import Method, Quote
from xorc.settle.reduction import split_declared


class Simplifying(Method):
    def quote(self) -> Quote | None:
        if self.count.is_tidy:
            return None
        job, price = self.job, prices.SIMPLIFY_WORK * len(self.job.formula.clauses.flat)
        must = job.options.hash_over == "declared" or bool(job.formula.assumed_distance) or job.is_signed
        return Quote(finish=price, is_due=must or price < prices.START_WORK)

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
