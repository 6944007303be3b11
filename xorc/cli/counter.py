"""What `count` and `leak` share: their flags, and a watch on the bounds so far."""

import math
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, get_args

from xorc.cli import flags
from xorc.cli.output import note
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.errors import OUT_OF_TIME
from xorc.formula import Formula
from xorc.jobs.options import Engine, HashOver, Options
from xorc.jobs.result import DECIDED, Progress, Result
from xorc.theory.variance import BoundKind

_REDRAW_SECONDS = 0.05


def add_flags(parser: ArgumentParser, delta: float = Options.delta) -> None:
    def add(flag: str, default: object, meaning: str, **details: Any) -> None:
        shown = "" if default is None else f" (default: {default})"
        parser.add_argument(flag, default=default, help=meaning + shown, **details)

    add("--engine", Options.engine, "auto is cells, with the exact counter beside it", choices=get_args(Engine))
    add("--epsilon", Options.epsilon, "the estimate is within a factor 1 + E of the count", type=float, metavar="E")
    add("--delta", delta, "the chance that the interval misses the count", type=float, metavar="P")
    add("--alpha", Options.alpha, "for bisect: the slack below, in bits", type=float, metavar="A")
    add("--beta", Options.beta, "for bisect: the slack above, in bits", type=float, metavar="B")
    add("--bound", Options.bound, "for bisect: the variance bound", choices=get_args(BoundKind))
    add("--distance", None, "assume that models lie at least D apart", type=int, metavar="D")
    add("--hash-over", Options.hash_over, "the variables that XORs are drawn on", choices=get_args(HashOver))
    add("--seed", Options.seed, "the same seed and jobs give the same hashes", type=int, metavar="N")
    add("--jobs", None, "trials at once (default: the usable cores)", type=int, metavar="N")
    add("--scheduler", None, "run the trials on this Dask cluster", metavar="ADDRESS")
    flags.add_timeout(parser)
    flags.add_reading(parser)
    flags.add_json(parser)


def options_of(args: Namespace) -> Options:
    names = {field.name for field in fields(Options)}
    return Options(**{name: value for name, value in vars(args).items() if name in names})


def watched(
    prepare: Callable[[], Formula], count: Callable[[Formula, Progress], Result], options: Options
) -> tuple[Result, Exit]:
    """Prepare a formula and count it. However that is stopped, return what was known."""
    started = time.monotonic()
    latest, line = Result.unknown(options), _LiveLine()

    def progress(result: Result) -> None:
        nonlocal latest
        latest = result
        line.show(result)

    try:
        with time_limit(options.timeout):
            formula = prepare()
            progress(Result.unknown(options, formula))
            latest = count(formula, progress)
        code = Exit.DONE if latest.complete else Exit.STOPPED
    except Stopped as stopped:
        code = Exit.DONE if latest.complete and stopped.code == Exit.STOPPED else stopped.code
        if code != Exit.DONE:
            latest = replace(latest, estimate=None, stopped=stopped.reason)
    finally:
        line.clear()
    if code == Exit.STOPPED and latest.stopped not in (OUT_OF_TIME, DECIDED):
        note(f"xorc: stopped early: {latest.stopped}")
    return replace(latest, seconds=time.monotonic() - started), code


def bits_between(result: Result) -> str:
    """The interval in bits, rounded outwards."""
    lower = f"{math.floor(100 * math.log2(result.lower)) / 100:.2f}" if result.lower else "-inf"
    upper = f"{math.ceil(100 * math.log2(result.upper)) / 100:.2f}" if result.upper else "inf"
    return f"{lower} to {upper} bits"


class _LiveLine:
    """On a terminal, one line of standard error that is redrawn as the interval narrows."""

    def __init__(self) -> None:
        self.is_on = sys.stderr is not None and sys.stderr.isatty()
        self.drawn_at = -math.inf

    def show(self, result: Result) -> None:
        is_news = result.hashing is None or time.monotonic() - self.drawn_at > _REDRAW_SECONDS
        if self.is_on and is_news and not result.complete:
            self.drawn_at = time.monotonic()
            text = f"counting: {bits_between(result)}, {result.solver_calls} solver calls, {result.seconds:.1f} s"
            note("\r\x1b[K" + text[: shutil.get_terminal_size().columns - 1], end="")

    def clear(self) -> None:
        if self.drawn_at > -math.inf:
            note("\r\x1b[K", end="")
