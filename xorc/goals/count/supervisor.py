"""Run the portfolio and tididi-cnf in children, watch the clock, and take the first answer."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from xorc.algorithms import tididi
from xorc.algorithms.residual import Residual
from xorc.arithmetic.digits import Count
from xorc.errors import OUT_OF_TIME, TimeLimitError, WorkerError
from xorc.formula import Formula
from xorc.goals.count.goal import run_count
from xorc.goals.table import OF_A_COUNT, ROWS
from xorc.portfolio.loop import load
from xorc.process import Channel, Child, wait
from xorc.records import replace
from xorc.runtime.job import Job
from xorc.runtime.options import Options
from xorc.runtime.reporter import Reporter, Turn
from xorc.runtime.result import DECIDED, Progress, Result
from xorc.sat import Meter

if TYPE_CHECKING:
    from xorc.runtime.executor import Host

_races = count()
_GIVEN_UP = "given up"
"""The engine's last message. It is heard only if no result came before it, so the exact counter is left alone."""


class Supervisor:
    """The count of `formula` is `scale` times that of `whole`."""

    def __init__(
        self,
        formula: Formula,
        whole: Residual,
        scale: Count,
        options: Options,
        started: float,
        tunings: Sequence[object],
    ) -> None:
        self._formula, self._whole, self._scale, self._started = formula, whole, scale, started
        self._meter = Meter(None if options.timeout is None else started + options.timeout)
        self._first = self._result = Result.unknown(options, formula)
        self._options, self._tunings = options, tunings
        self._task: tididi.ExactTask | None = None
        self._children: dict[str, Child] = {}
        self._host: Host | None = None
        self._may_rerun, self._has_exact_started, self._is_exact_alone = True, False, False
        self._exact_fault: WorkerError | None = None

    def race(self, progress: Progress | None, is_enough: Callable[[Result], bool] | None) -> Result:
        if next(_races):  # a process that counts again and again spares its children these imports
            from xorc.sat.native import load_solvers

            load_solvers()
            for row in ROWS:
                if row.name in OF_A_COUNT:
                    load(row)
        try:
            self._start_engine()
            while not self._result.complete and not self._result.stopped:
                if news := self._next_result():
                    self._result = replace(news, seconds=time.monotonic() - self._started)
                    if progress:
                        progress(self._result)
                    if not news.complete and is_enough and is_enough(self._result):
                        return self._stopped(DECIDED)
        except TimeLimitError:
            return _answered_if_narrow(self._stopped(OUT_OF_TIME))
        except WorkerError as error:
            return self._stopped(str(error))
        finally:
            self._close()
        return self._result

    def _stopped(self, reason: str) -> Result:
        return replace(self._result, stopped=reason, seconds=time.monotonic() - self._started)

    def _close(self) -> None:
        for child in self._children.values():
            child.close()
        if self._host:
            self._host.close()

    def _start_engine(self) -> None:
        if self._options.executor is not None:
            from xorc.runtime.executor import Host

            self._close()
            self._host = Host(self._options.executor, self._meter)
        self._children["engine"] = Child(self._work)

    def _work(self, channel: Channel) -> None:
        """In the child. Local work is simply killed at the deadline, but a cluster has to be told it."""
        meter = Meter(self._meter.deadline if self._options.scheduler else None)
        if self._options.memory is not None:
            from xorc.process.memory import limit_memory

            limit_memory(self._options.memory << 20)
        if self._options.scheduler is not None:
            from xorc.runtime.cluster import connect

            with connect(self._options.scheduler):  # a wrong address fails now, even if no trial is needed
                pass
        job = Job(self._options, meter, channel)
        reporter = Reporter(job, self._first, self._scale)
        if self._formula.may_hide_models:
            from xorc.algorithms.enumeration import Enumerator

            reporter.update(has_model=Enumerator(self._formula, {}, meter).extend(0).found > 0)
        try:
            if self._scale:
                run_count(self._whole, self._scale < 0, job, reporter, self._tunings)
                channel.send(_GIVEN_UP)
            else:
                reporter.update(total=0)
        except WorkerError as error:  # a trial has failed twice
            reporter.update(stopped=str(error))

    def _next_result(self) -> Result | None:
        """Wait for one message, or until the exact counter is due."""
        moments = [moment for moment in (self._start_exact_when_due(), self._meter.deadline) if moment is not None]
        self._meter.seconds_left()
        if not (ready := wait(list(self._children.values()), min(moments, default=None))):
            return None
        name = "exact" if self._children.get("exact") in ready else "engine"
        news = self._receive(name)
        if isinstance(news, Result):  # a rerun repeats itself at first
            return news if news.complete or news.solver_calls >= self._result.solver_calls else None
        if isinstance(news, int):
            return replace(self._result.settled(news * self._scale), engine="exact")
        if isinstance(news, Turn):
            news.log()
        elif isinstance(news, tididi.ExactTask):
            self._task = None if self._has_exact_started else news
        elif news == _GIVEN_UP:
            self._children.pop(name).close()
            if self._exact_fault:
                raise self._exact_fault
        elif news is not None and self._host:
            self._host.serve(news, self._children[name])
        return None

    def _receive(self, name: str) -> Any:
        try:
            return self._children[name].receive()
        except WorkerError as error:
            self._children.pop(name).close()
            if name == "exact":
                self._exact_fault = error
            elif self._may_rerun:
                self._may_rerun = False
                self._start_engine()  # with the same seed, it draws the same hashes
            elif not self._is_exact_alone:
                raise
            if not self._children:
                raise
        return None

    def _start_exact_when_due(self) -> float | None:
        """Returns when it will be due, if it is only waiting for that."""
        if (task := self._task) is None:
            return None
        if not task.is_alone and time.monotonic() < (due := self._started + tididi.AFTER_SECONDS):
            return due
        self._task, self._has_exact_started, self._is_exact_alone = None, True, task.is_alone
        self._children["exact"] = Child(lambda channel: self._count_exactly(task, channel))
        return None

    def _count_exactly(self, task: tididi.ExactTask, channel: Channel) -> None:
        from xorc.process.memory import limit_memory, usable_bytes

        limit_memory(usable_bytes() // 2 if self._options.memory is None else self._options.memory << 20)
        channel.send(tididi.count_exactly(task))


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
