"""Run the engines, watch the clock, and take the first answer."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from xorc import tuning
from xorc.engines import exact
from xorc.engines.bisect import count_bisect
from xorc.engines.cells.engine import count_cells, split_off_core
from xorc.errors import OUT_OF_TIME, TimeLimitError, WorkerError, require_extra
from xorc.formula import Distance, Formula
from xorc.jobs.job import Job
from xorc.jobs.options import Options
from xorc.jobs.result import DECIDED, Progress, Result
from xorc.process import Channel, Child, deadline_after, wait
from xorc.sat import Meter
from xorc.settle.split import Split

_ENGINES: dict[str, Callable[[Job], object]] = {
    "auto": count_cells,
    "cells": count_cells,
    "bisect": count_bisect,
    "exact": split_off_core,
}


class _Decided(Exception):
    pass


def count(
    formula: Formula,
    options: Options,
    progress: Progress | None = None,
    is_enough: Callable[[Result], bool] | None = None,
    try_here: bool = False,
) -> Result:
    """Count until done, out of time, or `is_enough` holds for the bounds so far.

    `try_here` gives a small formula a moment in this process first, which spares a large one a fork.
    """
    if options.engine == "exact":
        require_extra(exact.MODULE, "exact")
    if options.scheduler is not None:
        require_extra("distributed", "cluster")
    if options.distance is not None:
        formula = replace(formula, distance=Distance(options.distance, "user", assumed=True))
    race = _Race(formula, options, progress, is_enough)
    try:
        if options.executor is not None and options.engine != "exact":
            race.run_here(race.deadline)  # an executor cannot follow a fork
        elif try_here and race.is_small:
            with suppress(TimeLimitError):
                race.run_here(_earliest(race.deadline, deadline_after(tuning.INLINE_SECONDS)))
        if not race.result.complete:
            race.run_in_children()
    except TimeLimitError:
        return race.stopped(OUT_OF_TIME)
    except WorkerError as error:
        return race.stopped(str(error))
    except _Decided:
        return race.stopped(DECIDED)
    return race.result


def _earliest(*moments: float | None) -> float | None:
    return min((moment for moment in moments if moment is not None), default=None)


class _Race:
    def __init__(
        self, formula: Formula, options: Options, progress: Progress | None, is_enough: Callable[[Result], bool] | None
    ) -> None:
        self.formula, self.progress, self.is_enough = formula, progress, is_enough
        self.started, self.deadline = time.monotonic(), deadline_after(options.timeout)
        self.first = self.result = Result.unknown(options, formula)
        # Asking for the declared variables is asking for a hash.
        has_rival = options.engine == "auto" and options.hash_over != "declared" and options.executor is None
        self.wants_exact = options.engine == "exact" or (has_rival and exact.is_installed())
        if self.wants_exact and options.scheduler is None:
            options = replace(options, jobs=max(options.local_jobs - 1, 1))  # a core for the exact counter
        self.options = options
        self.split: Split | None = None
        self.children: dict[str, Child] = {}
        self.may_rerun = True

    @property
    def is_small(self) -> bool:
        size = len(self.formula.clauses.flat) + sum(len(xor.variables) for xor in self.formula.xors)
        return size < tuning.INLINE_LITERALS and self.options.scheduler is None

    def stopped(self, reason: str) -> Result:
        return replace(self.result, stopped=reason, seconds=time.monotonic() - self.started)

    def hear(self, news: Result | Split) -> None:
        if isinstance(news, Split):
            self.split = news
        elif news.complete or news.solver_calls >= self.result.solver_calls:  # a rerun repeats itself at first
            self.result = replace(news, seconds=time.monotonic() - self.started)
            if self.progress:
                self.progress(self.result)
            if not news.complete and self.is_enough and self.is_enough(self.result):
                raise _Decided

    def run_here(self, deadline: float | None) -> None:
        job = Job(self.formula, self.options, self.first, Meter(deadline), self.hear, may_fork=False)
        _ENGINES[self.options.engine](job)

    def work(self, channel: Channel) -> None:
        if self.options.scheduler is not None:
            from xorc.jobs.cluster import connect

            with connect(self.options.scheduler):  # a wrong address fails now, even if no trial is needed
                pass
        # Local work is simply killed at the deadline. A cluster has to be told it.
        meter = Meter(self.deadline if self.options.scheduler else None)
        job = Job(self.formula, self.options, self.first, meter, channel.send, may_fork=True)
        try:
            _ENGINES[self.options.engine](job)
        except WorkerError as error:  # a trial has failed twice
            job.update(stopped=str(error))

    def run_in_children(self) -> None:
        try:
            self.children["engine"] = Child(self.work)
            while not self.result.complete:
                if self.result.stopped:
                    raise WorkerError(self.result.stopped)
                exact_at = self.start_exact_when_due()
                Meter(self.deadline).seconds_left()
                ready = wait(list(self.children.values()), _earliest(self.deadline, exact_at))
                if ready:
                    self.listen_to("exact" if self.children.get("exact") in ready else "engine")
        finally:
            for child in self.children.values():
                child.close()

    def start_exact_when_due(self) -> float | None:
        """Returns when it will be due, if it is only waiting for that."""
        if not self.wants_exact or (split := self.split) is None:
            return None
        if self.options.engine == "exact":
            self.children.pop("engine").close()  # it was there to simplify
        elif time.monotonic() < (due := self.started + tuning.EXACT_AFTER_SECONDS):
            return due
        self.wants_exact = False
        self.children["exact"] = Child(lambda channel: channel.send(exact.count_exactly(split)))
        return None

    def listen_to(self, name: str) -> None:
        try:
            news = self.children[name].receive()
        except WorkerError:
            self.children.pop(name).close()
            if name == "engine" and self.may_rerun:
                self.may_rerun = False
                self.children["engine"] = Child(self.work)  # with the same seed, it draws the same hashes
            elif "engine" not in self.children:
                raise
        else:
            self.hear(replace(self.result.settled(news), engine="exact") if name == "exact" else news)
