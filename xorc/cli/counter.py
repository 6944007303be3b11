"""What `count` and `leak` share: a watch on the bounds so far."""

import time
from collections.abc import Callable
from functools import cache

from xorc.arithmetic.digits import brief_weight, hundredths
from xorc.cli.live import LiveLine
from xorc.cli.output import note
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.errors import OUT_OF_TIME
from xorc.formula import Formula
from xorc.records import replace
from xorc.runtime.options import READING_SECONDS, Options
from xorc.runtime.result import DECIDED, Progress, Result

_BACKSTOP_SECONDS = 0.2
"""The counter keeps its own deadline. The alarm comes this much later, for the steps that do not."""


def watched(
    file: str, prepare: Callable[[], Formula], count: Callable[[Formula, Options, Progress], Result], options: Options
) -> tuple[Result, Exit]:
    """Prepare a formula and count it. However that is stopped, return what was known."""
    started = time.monotonic()
    latest, line = Result.unknown(options), LiveLine("counting")
    told: tuple[str, ...] = ()
    alarm = None if options.timeout is None else max(options.timeout + _BACKSTOP_SECONDS, READING_SECONDS)

    def progress(result: Result) -> None:
        nonlocal latest
        latest = result
        if line.is_on and not result.complete:
            bounds = weights_between(result) if result.weighted else bits_between(result)
            line.show(result.stage, f"{bounds}, {result.solver_calls} solver calls")

    try:
        with line, time_limit(alarm):
            line.show_reading(file)
            formula = prepare()
            told = formula.warnings
            progress(Result.unknown(options, formula))
            latest = count(formula, options.less_time_since(started), progress)
        code = Exit.DONE if latest.complete else Exit.STOPPED
    except Stopped as stopped:
        code = Exit.DONE if latest.complete and stopped.code == Exit.STOPPED else stopped.code
        if code != Exit.DONE:
            latest = replace(latest, estimate=None, stopped=stopped.reason)
    for warning in latest.warnings:
        if warning not in told:
            _warn_once(warning)
    if code == Exit.STOPPED and latest.stopped not in (OUT_OF_TIME, DECIDED):
        note(f"xorc: stopped early: {latest.stopped}")
    return replace(latest, seconds=time.monotonic() - started), code


@cache
def _warn_once(warning: str) -> None:
    """The counter's own warnings are not about the input: --strict lets them pass, and each file would repeat them."""
    note(f"xorc: warning: {warning}")


def weights_between(result: Result) -> str:
    """The interval of a weighted count, rounded outwards."""
    upper = "inf" if result.upper is None else brief_weight(result.upper, "up")
    return f"{brief_weight(result.lower, 'down')} to {upper}"


def bits_between(result: Result) -> str:
    """The interval in bits, rounded outwards."""
    least, most = result.log2_lower, result.log2_upper
    lower = "-inf" if least is None else f"{hundredths(least, 'down'):.2f}"
    upper = "inf" if most is None else f"{hundredths(most, 'up'):.2f}"
    return f"{lower} to {upper} bits"
