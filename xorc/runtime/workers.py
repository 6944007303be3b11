"""Run trials here or in workers, and hand their findings back in the order they were issued.

Small cells finish first, so any other order would bias the count.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any, Generic, TypeVar

from xorc.errors import WorkerError
from xorc.process import Channel
from xorc.runtime.options import Options
from xorc.runtime.pool import Pool
from xorc.runtime.trials import Backend, Pending, Trial
from xorc.sat import Meter

Finding = TypeVar("Finding")


class Runner(Generic[Finding]):
    """A queue of trials for `jobs` workers. Where they run has no effect on their findings."""

    def __init__(self, backend: Backend, jobs: int, meter: Meter) -> None:
        self._backend, self.jobs, self.meter = backend, jobs, meter
        self._queue: deque[tuple[Trial[Finding], Pending]] = deque()

    def __len__(self) -> int:
        return len(self._queue)

    def issue(self, trial: Trial[Finding]) -> None:
        self._queue.append((trial, self._backend.start(trial)))

    def collect(self) -> Finding:
        trial, pending = self._queue.popleft()
        try:
            outcome = pending()
        except WorkerError:
            # The same trial again. A fresh one would drop the cells that are hardest to count.
            outcome = self._backend.start(trial)()
        self.meter.spend(outcome.work, outcome.calls)
        finding: Finding = outcome.finding
        return finding

    def abandon(self) -> None:
        """Forget the trials that have not been collected. Their findings must stay unseen."""
        self._queue.clear()
        self._backend.abandon()


@contextmanager
def open_runner(
    subject: object, options: Options, meter: Meter, caller: Channel, is_slow: bool
) -> Iterator[Runner[Any]]:
    """`caller` leads to the process that has the executor, if there is one."""
    with ExitStack() as stack:
        backend: Backend
        if options.scheduler is not None:
            from xorc.runtime.cluster import Cluster, connect

            backend = Cluster(stack.enter_context(connect(options.scheduler)), subject, meter)
        elif options.executor is not None:
            from xorc.runtime.executor import Relay

            stack.callback((backend := Relay(subject, caller)).abandon)
        else:
            backend = stack.enter_context(closing(Pool(subject, options.local_jobs, meter.deadline, is_slow)))
        yield Runner(backend, options.local_jobs, meter)
