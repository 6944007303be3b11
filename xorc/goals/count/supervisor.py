"""Run the portfolio in a child, and take the first answer: its own, or that of the exact counter that it asks for."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import count

from xorc.algorithms.residual import Residual
from xorc.arithmetic.digits import Count
from xorc.errors import OUT_OF_TIME, TimeLimitError, WorkerError
from xorc.formula import Formula
from xorc.goals.count.goal import run_count
from xorc.goals.table import OF_A_COUNT, ROWS
from xorc.portfolio.loop import load
from xorc.records import replace
from xorc.runtime.job import Job
from xorc.runtime.listening import Listener
from xorc.runtime.options import Options
from xorc.runtime.reporter import Reporter
from xorc.runtime.result import DECIDED, Result

_races = count()


def race(
    formula: Formula,
    whole: Residual,
    scale: Count,
    options: Options,
    started: float,
    tunings: Sequence[object],
    is_enough: Callable[[Result], object],
) -> Result:
    """The count of `formula` is `scale` times that of `whole`. `is_enough` hears of each new state."""
    if next(_races):  # a process that counts again and again spares its children these imports
        from xorc.sat.native import load_solvers

        load_solvers()
        for row in ROWS:
            if row.name in OF_A_COUNT:
                load(row)
    result = Result.unknown(options, formula)
    listener = Listener(partial(_work, formula, whole, scale, result), options, started, tunings)
    try:
        with closing(listener.messages()) as messages:
            for news in messages:
                if isinstance(news, int):
                    news = replace(result.settled(news * scale), engine="exact")
                # A rerun repeats itself at first.
                if isinstance(news, Result) and (news.complete or news.solver_calls >= result.solver_calls):
                    result = replace(news, seconds=time.monotonic() - started)
                    if is_enough(result) or result.complete or result.stopped:
                        break
        stopped = None if result.complete else result.stopped or DECIDED
    except (TimeLimitError, WorkerError) as error:
        stopped = OUT_OF_TIME if isinstance(error, TimeLimitError) else str(error)
    result = replace(result, stopped=stopped, seconds=time.monotonic() - started) if stopped else result
    return _answered_if_narrow(result) if stopped == OUT_OF_TIME else result


def _work(formula: Formula, whole: Residual, scale: Count, first: Result, job: Job) -> None:
    reporter = Reporter(job, first, scale)
    if formula.may_hide_models:
        from xorc.algorithms.enumeration import Enumerator

        reporter.update(has_model=Enumerator(formula, {}, job.meter).extend(0).found > 0)
    try:
        if scale:
            run_count(whole, scale < 0, job, reporter)
        else:
            reporter.update(total=0)
    except WorkerError as error:  # a trial has failed twice
        reporter.update(stopped=str(error))


def _answered_if_narrow(result: Result) -> Result:
    """Time may run out while an interval that is narrow enough already is being made exact."""
    if result.guess is None or result.upper is None or result.lower <= 0:
        return result
    from fractions import Fraction

    ratio = 1 + Fraction(result.epsilon)
    least: Count = result.upper / ratio if result.weighted else math.ceil(result.upper / ratio)
    greatest: Count = result.lower * ratio if result.weighted else math.floor(result.lower * ratio)
    if least > greatest:
        return result
    estimate = min(max(result.guess, least), greatest)
    return replace(result, estimate=estimate, stopped=None, guess=None, log2_guess_error=None)
