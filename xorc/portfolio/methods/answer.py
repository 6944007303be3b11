"""Finish once some number is within the tolerance of the whole interval."""

from collections.abc import Iterator

from xorc.portfolio.findings import Finding, Finished, Reported
from xorc.portfolio.method import DUE, Method, Quote


class Answering(Method):
    def quote(self) -> Quote | None:
        return DUE if self.estimation.has_model and self.estimation.sequence.estimate() is not None else None

    def step(self) -> Iterator[Finding]:
        estimate = self.estimation.sequence.estimate()
        assert estimate is not None
        yield Reported({"estimate": self.view.decomposition.factor * estimate, "guess": None, "log2_guess_error": None})
        yield Finished(estimate)
