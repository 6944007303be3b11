"""The library's `sample`. It is apart from `api`, so that a count need not load it."""

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass

from xorc.api import Question, posed
from xorc.calls import part_of, taking
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike
from xorc.goals.samples.law import Law, Sample
from xorc.goals.samples.options import SampleOptions
from xorc.goals.samples.spelling import Spelling
from xorc.goals.samples.stream import News, stream
from xorc.process import leaving_no_child

__all__ = ["Law", "Sample", "Samples", "sample"]


class Samples(Iterator[Sample]):
    """Work starts with the first `next`, and ends with the last sample, with `close`, or when this is dropped.

    `seed` repeats the run.
    """

    def __init__(self, formula: Formula, messages: Generator[News, None, None], seed: int | None = None) -> None:
        self.warnings, self.seed = formula.warnings, seed
        self._samples = _spelled(Spelling(formula), messages)

    def __next__(self) -> Sample:
        return next(self._samples)

    def close(self) -> None:
        self._samples.close()


def _spelled(spelling: Spelling, messages: Generator[News, None, None]) -> Generator[Sample, None, None]:
    try:
        while (news := leaving_no_child(lambda: next(messages, None))) is not None:
            if isinstance(news, Law):
                law = news
            elif isinstance(news, list):
                for row in news:
                    yield spelling.sample(row, law)
    finally:
        messages.close()


@dataclass(frozen=True)
class _Source:
    source: FormulaLike


@dataclass(frozen=True)
class _SampleCall(Question, SampleOptions, _Source):
    n: int | None = 1


@taking(_SampleCall)
def sample(call: _SampleCall) -> Samples:
    """Draw n projected models: uniformly, or in proportion to their weights. `n=None` draws without end.

    The iterator raises UnsatisfiableError if there is no model, and TimeLimitError once the time is up.
    """
    options, started = part_of(call, SampleOptions), time.monotonic()
    formula = posed(call.source, call, options.for_counting().reading_timeout)
    return Samples(formula, stream(formula, options, started), options.seed)
