"""For the heuristic engine: finish, with no proof, once the runs of an estimator agree well within the tolerance."""

import math
from collections.abc import Iterator

from xorc.portfolio.findings import Finding, Finished, Reported
from xorc.portfolio.method import DUE, Method, Quote

AGREEING_ERRORS = 4
"""So many standard errors must fit within a factor 1 + ε."""


class Agreeing(Method):
    def quote(self) -> Quote | None:
        guess, tolerance = self.estimation.pooled, math.log2(1 + self.job.options.epsilon)
        if not (self.estimation.has_model and guess.source and guess.is_within(tolerance / AGREEING_ERRORS)):
            return None
        lower, upper = self.estimation.sequence.interval()
        return DUE if math.log2(lower) <= guess.bits <= math.log2(upper) else None

    def step(self) -> Iterator[Finding]:
        estimate = self.view.decomposition.factor * self.estimation.bounds()["guess"]
        yield Reported({"estimate": estimate, "engine": "heuristic"})
        yield Finished(estimate)
