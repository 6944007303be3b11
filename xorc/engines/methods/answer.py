"""Finish once some number is within the tolerance of the whole interval."""

from xorc.engines.method import DUE, Method, Quote


class Answer(Method):
    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        return DUE if estimation.has_model and estimation.tally.estimate() is not None else None

    def step(self) -> None:
        estimation = self.count.estimation
        estimate = estimation.tally.estimate()
        assert estimate is not None
        known = {"estimate": self.count.split.factor * estimate, "guess": None, "engine": estimation.engine}
        self.count.answer(**{**estimation.bounds(), **known})
