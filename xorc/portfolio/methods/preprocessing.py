"""The cheap steps of simplifying. A long formula may be enumerated or sampled first, since a solver loads it sooner."""

from collections.abc import Iterator

from xorc import prices
from xorc.algorithms.decomposition import as_declared, preprocessed
from xorc.portfolio.findings import Finding, Simplified
from xorc.portfolio.method import Method, Quote


class Preprocessing(Method):
    def quote(self) -> Quote | None:
        formula, strategy = self.view.whole.formula, self.view.strategy
        price = prices.SIMPLIFY_WORK * len(formula.clauses.flat)
        must = not strategy.may_simplify or bool(formula.assumed_distance) or strategy.is_signed
        return Quote(finish=price, is_due=must or price < prices.START_WORK)

    def step(self) -> Iterator[Finding]:
        whole, first_models = self.view.whole, self.job.options.first_models
        if not self.view.strategy.may_simplify:
            yield Simplified(as_declared(whole, first_models, self.meter))
            return
        if whole.formula.assumed_distance:
            as_declared(whole, first_models, self.meter)  # this checks the claim, which simplifying would hide
        has_first_models = self.view.decomposition.has_first_models
        yield Simplified(preprocessed(whole, self.meter)._replace(has_first_models=has_first_models))
