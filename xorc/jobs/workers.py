"""Run trials here or in workers, and hand their outcomes back in the order they were issued.

Small cells finish first, so any other order would bias the count.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from xorc import tuning
from xorc.errors import TimeLimitError, WorkerError
from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.jobs.trials import Backend, Outcome, Pending, Trial
from xorc.process import Channel, Child, wait
from xorc.sat import Meter


class Runner:
    """A queue of at most `jobs` trials. Where they run has no effect on their outcomes."""

    def __init__(self, backend: Backend, jobs: int, meter: Meter) -> None:
        self._backend, self._jobs, self._meter = backend, jobs, meter
        self._queue: deque[tuple[Trial, Pending]] = deque()

    @property
    def has_room(self) -> bool:
        return len(self._queue) < self._jobs

    def issue(self, trial: Trial) -> None:
        self._queue.append((trial, self._backend.start(trial)))

    def collect(self) -> Outcome:
        trial, pending = self._queue.popleft()
        try:
            outcome = pending()
        except WorkerError:
            # The same hash again. A fresh one would drop the cells that are hardest to count.
            outcome = self._backend.start(trial)()
        self._meter.calls += outcome.calls
        return outcome

    def abandon(self) -> None:
        """Forget the trials that have not been collected. Their outcomes must stay unseen."""
        self._queue.clear()
        self._backend.abandon()


@contextmanager
def open_runner(formula: Formula, options: Options, meter: Meter, may_fork: bool) -> Iterator[Runner]:
    if options.scheduler is None and options.executor is None:
        pool = _Pool(formula, meter, may_fork and options.local_jobs > 1)
        try:
            yield Runner(pool, options.local_jobs, meter)
        finally:
            pool.close()
    else:
        from xorc.jobs.cluster import open_cluster

        with open_cluster(formula, options, meter) as (cluster, jobs):
            yield Runner(cluster, jobs, meter)


class _Pool:
    """Runs trials in this process until they prove slow, so that small files never pay for workers."""

    def __init__(self, formula: Formula, meter: Meter, may_fork: bool) -> None:
        self._formula, self._meter, self._may_fork = formula, meter, may_fork
        self._seconds_here = 0.0
        self._idle: list[Child] = []
        self._busy: list[Child] = []

    def start(self, trial: Trial) -> Pending:
        if not self._may_fork or self._seconds_here < tuning.POOL_AFTER_SECONDS:
            return lambda: self._run_here(trial)
        worker = self._idle.pop() if self._idle else Child(self._serve)
        self._busy.append(worker)
        worker.send(trial)
        return lambda: self._await(worker)

    def abandon(self) -> None:
        while self._busy:
            self._busy.pop().close()

    def close(self) -> None:
        self._busy += self._idle
        self.abandon()

    def _run_here(self, trial: Trial) -> Outcome:
        started = time.monotonic()
        outcome = trial.run(self._formula, self._meter.deadline)
        self._seconds_here += time.monotonic() - started
        return outcome

    def _serve(self, channel: Channel) -> None:
        while True:
            channel.send(channel.receive().run(self._formula))

    def _await(self, worker: Child) -> Outcome:
        if not wait([worker], self._meter.deadline):
            raise TimeLimitError("the time limit passed")
        try:
            outcome: Outcome = worker.receive()
        except WorkerError:
            # What killed it may have taken the idle workers too, and the retry must get a live one.
            for lost in (worker, *self._idle):
                lost.close()
            self._idle.clear()
            raise
        self._busy.remove(worker)
        self._idle.append(worker)
        return outcome
