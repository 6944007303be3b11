"""What `count` and `leak` share: a watch on the bounds so far."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from xorc.cli.live import LiveLine
from xorc.cli.output import note
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.errors import OUT_OF_TIME
from xorc.formula import Formula
from xorc.jobs.options import READING_SECONDS, Options
from xorc.jobs.result import DECIDED, Progress, Result

_BACKSTOP_SECONDS = 0.2
"""The counter keeps its own deadline. The alarm comes this much later, for the steps that do not."""


def watched(
    file: str, prepare: Callable[[], Formula], count: Callable[[Formula, Options, Progress], Result], options: Options
) -> tuple[Result, Exit]:
    """Prepare a formula and count it. However that is stopped, return what was known."""
    started = time.monotonic()
    latest, line = Result.unknown(options), LiveLine("counting")
    alarm = None if options.timeout is None else max(options.timeout + _BACKSTOP_SECONDS, READING_SECONDS)

    def progress(result: Result) -> None:
        nonlocal latest
        latest = result
        if line.is_on and not result.complete:
            line.show(result.engine, f"{bits_between(result)}, {result.solver_calls} solver calls")

    try:
        with line, time_limit(alarm):
            line.show_reading(file)
            formula = prepare()
            progress(Result.unknown(options, formula))
            latest = count(formula, options.less_time_since(started), progress)
        code = Exit.DONE if latest.complete else Exit.STOPPED
    except Stopped as stopped:
        code = Exit.DONE if latest.complete and stopped.code == Exit.STOPPED else stopped.code
        if code != Exit.DONE:
            latest = replace(latest, estimate=None, stopped=stopped.reason)
    if code == Exit.STOPPED and latest.stopped not in (OUT_OF_TIME, DECIDED):
        note(f"xorc: stopped early: {latest.stopped}")
    return replace(latest, seconds=time.monotonic() - started), code


def bits_between(result: Result) -> str:
    """The interval in bits, rounded outwards."""
    lower = f"{math.floor(100 * math.log2(result.lower)) / 100:.2f}" if result.lower else "-inf"
    upper = f"{math.ceil(100 * math.log2(result.upper)) / 100:.2f}" if result.upper else "inf"
    return f"{lower} to {upper} bits"
