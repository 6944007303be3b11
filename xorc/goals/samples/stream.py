"""Draw in a child, and hand its batches on. The pipe holds the child back, so a slow reader costs no memory."""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import TYPE_CHECKING

from xorc.algorithms.sampling.columns import Row
from xorc.errors import InputError, WorkerError, require_extra
from xorc.formula import Formula
from xorc.goals.samples import child
from xorc.goals.samples.law import Law
from xorc.goals.samples.options import SampleOptions
from xorc.process import Child, wait
from xorc.runtime.reporter import Turn
from xorc.runtime.result import Result
from xorc.sat import Meter
from xorc.sat.native import load_solvers

if TYPE_CHECKING:
    from xorc.runtime.executor import Host

News = Result | Law | list[Row]
"""The state of the preparations, any number of times; then the law; then rows on the counted variables."""


def require_law(formula: Formula) -> None:
    """That the weights can be chances."""
    if negative := next((each for each in formula.weights or () if min(each.true, each.false) < 0), None):
        raise InputError(f"cannot sample: variable {negative.variable} has a negative weight")
    if formula.multiplier < 0:
        raise InputError("cannot sample: the multiplier is negative")


def stream(
    formula: Formula, options: SampleOptions, started: float | None = None, tunings: Sequence[object] = ()
) -> Generator[News, None, None]:
    """Raises TimeLimitError when the time since `started` is up, and WorkerError if the child dies twice."""
    require_law(formula)
    if options.scheduler is not None:
        require_extra("distributed", "cluster")
    deadline = None if options.timeout is None else (started or time.monotonic()) + options.timeout
    return _rerun_once(formula, options, Meter(deadline), tunings)


def _rerun_once(
    formula: Formula, options: SampleOptions, meter: Meter, tunings: Sequence[object]
) -> Generator[News, None, None]:
    """With the same seed and jobs, a second child repeats the first. The samples that were handed on are skipped."""
    delivered, has_law = 0, False
    for is_last in (False, True):
        try:
            with closing(_listen(formula, options, meter, tunings)) as messages:
                drawn = 0
                for news in messages:
                    if isinstance(news, int):  # the cluster may have another size by the time of a rerun
                        options = replace(options, jobs=news)
                    elif isinstance(news, list):
                        if (drawn := drawn + len(news)) > delivered:
                            news, delivered = news[delivered - drawn :], drawn
                            yield news
                    elif not has_law:
                        has_law = isinstance(news, Law)
                        yield news
                    if has_law and delivered == options.n:  # a slow reader may be past the time limit by now
                        return
        except WorkerError:
            if is_last:
                raise


def _listen(
    formula: Formula, options: SampleOptions, meter: Meter, tunings: Sequence[object]
) -> Generator[News | int, None, None]:
    """A number among the messages is how many jobs the cluster gives."""
    load_solvers()
    with ExitStack() as stack:
        host: Host | None = None
        if options.executor is not None:
            from xorc.runtime.executor import Host

            host = stack.enter_context(closing(Host(options.executor, meter)))
        # Local work is simply killed at the deadline, but a cluster has to be told it.
        own = Meter(meter.deadline if options.scheduler else None)
        drawing = stack.enter_context(
            closing(Child(lambda channel: child.work(formula, options, own, channel, tunings)))
        )
        while True:
            meter.seconds_left()
            if not wait([drawing], meter.deadline):
                continue
            news = drawing.receive()
            if isinstance(news, Turn):
                news.log()
            elif isinstance(news, Result | Law | list | int):
                yield news
            elif host:
                host.serve(news, drawing)
