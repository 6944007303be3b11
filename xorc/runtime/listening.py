"""Work in a child, and hand on what it sends. The pipe holds the child back, so a slow reader costs no memory."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from enum import Enum
from typing import TYPE_CHECKING, Any

from xorc.errors import WorkerError, require_extra
from xorc.process import Channel, Child, wait
from xorc.records import replace
from xorc.runtime.job import Job
from xorc.runtime.options import MAX_JOBS, Options
from xorc.runtime.reporter import Turn
from xorc.sat import Meter
from xorc.sat.native import load_solvers

if TYPE_CHECKING:
    from xorc.runtime.executor import Host


class Signal(Enum):
    RERUN = "the child has died, and another now sends the same messages from the start"
    ENDED = "the work is done"


class Listener:
    """With the same seed and jobs, a second child repeats the first. So one that dies is run again, once."""

    def __init__(self, work: Callable[[Job], None], options: Options, started: float | None) -> None:
        if options.scheduler is not None:
            require_extra("distributed", "cluster")
        self._work, self._options = work, options
        self._meter = Meter(None if options.timeout is None else (started or time.monotonic()) + options.timeout)

    def messages(self) -> Generator[Any, None, None]:
        """Raises TimeLimitError when the time is up, and WorkerError if the child dies twice."""
        try:
            yield from self._of_one_child()
        except WorkerError:
            yield Signal.RERUN
            yield from self._of_one_child()

    def _of_one_child(self) -> Iterator[Any]:
        load_solvers()
        with ExitStack() as stack:
            host: Host | None = None
            if self._options.executor is not None:
                from xorc.runtime.executor import Host, RelayRequest

                host = stack.enter_context(closing(Host(self._options.executor, self._meter)))
            child = stack.enter_context(closing(Child(self._in_child)))
            while True:
                self._meter.seconds_left()
                if not wait([child], self._meter.deadline):
                    continue
                if (news := child.receive()) is Signal.ENDED:
                    return
                if isinstance(news, Turn):
                    news.log()
                elif isinstance(news, int):  # the cluster may have another size by the time of a rerun
                    self._options = replace(self._options, jobs=news)
                elif host and isinstance(news, RelayRequest):
                    host.serve(news, child)
                else:
                    yield news

    def _in_child(self, caller: Channel) -> None:
        """Local work is simply killed at the deadline, but a cluster has to be told it."""
        options = self._options
        if options.scheduler is not None:
            from xorc.runtime.cluster import connect, threads_of

            with connect(options.scheduler) as client:  # a wrong address fails before anything is printed
                options = replace(options, jobs=options.jobs or min(threads_of(client), MAX_JOBS))
            caller.send(options.jobs)
        self._work(Job(options, Meter(self._meter.deadline if options.scheduler else None), caller))
        caller.send(Signal.ENDED)
