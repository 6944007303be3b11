"""Draw in a child, and hand its batches on."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from xorc.algorithms.sampling.columns import Row
from xorc.errors import InputError
from xorc.formula import Formula
from xorc.goals.samples import child
from xorc.goals.samples.law import Law
from xorc.goals.samples.options import SampleOptions
from xorc.runtime.listening import RERUN, Listener
from xorc.runtime.result import Result
from xorc.sat.native import load_solvers

News = Result | Law | list[Row]
"""The state of the preparations; or the law of the rows that follow; or rows on the counted variables."""


def require_law(formula: Formula, failure: str) -> None:
    """That the weights can be chances."""
    if negative := next((each for each in formula.weights or () if min(each.true, each.false) < 0), None):
        raise InputError(f"{failure}: variable {negative.variable} has a negative weight")
    if formula.multiplier < 0:
        raise InputError(f"{failure}: the multiplier is negative")


def stream(
    formula: Formula, options: SampleOptions, started: float | None = None, tunings: Sequence[object] = ()
) -> Generator[News, None, None]:
    """Raises TimeLimitError when the time since `started` is up, and WorkerError if the child dies twice."""
    require_law(formula, "cannot sample")
    load_solvers()
    listener = Listener(partial(child.work, formula, options), options.for_counting(), started, tunings)
    return _without_repeats(listener, options.n)


def _without_repeats(listener: Listener, n: int | None) -> Generator[News, None, None]:
    """What a rerun sends again is skipped."""
    drawn, delivered, law = 0, 0, None
    with closing(listener.messages()) as messages:
        for news in messages:
            if news is RERUN:
                drawn = 0
            elif isinstance(news, list):
                if (drawn := drawn + len(news)) > delivered:
                    news, delivered = news[delivered - drawn :], drawn
                    yield news
            elif drawn == delivered and news != law:
                law = news if isinstance(news, Law) else law
                yield news
            if law and delivered == n:  # a slow reader may be past the time limit by now
                return
