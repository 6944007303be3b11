"""Work in a child, and hand on what it sends. The pipe holds the child back, so a slow reader costs no memory."""

import math
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import Any

from xorc.errors import WorkerError, require_extra
from xorc.process import Channel, Child, wait
from xorc.records import NamedTuple, replace
from xorc.runtime.job import Job
from xorc.runtime.options import MAX_JOBS, Options
from xorc.runtime.reporter import Turn
from xorc.sat import Meter

RERUN = "the child has died, and another now sends the same messages from the start"


class Rival(NamedTuple):
    """A message that asks for a second child, `delay` seconds into the run. The answer of its `work` is handed on.

    If it `is_alone`, the first child is not expected to finish, and the run outlasts that one.
    """

    work: Callable[[], object]
    delay: float
    is_alone: bool


class Listener:
    """With the same seed and jobs, a new child repeats the first. So one that dies is run again, once."""

    def __init__(
        self, work: Callable[[Job], None], options: Options, started: float | None, tunings: Sequence[object]
    ) -> None:
        if options.scheduler is not None:
            require_extra("distributed", "cluster")
        self._work, self._options, self._tunings, self._started = work, options, tunings, started or time.monotonic()
        self._meter = Meter(None if options.timeout is None else self._started + options.timeout)
        self._rival: Rival | None = None
        self._rival_due, self._rival_children = math.inf, list[Child]()
        self._rival_fault: WorkerError | None = None

    def messages(self) -> Generator[Any, None, None]:
        """Raises TimeLimitError when the time is up, and WorkerError once no child is left to answer."""
        with ExitStack() as self._closing:
            try:
                try:
                    yield from self._of_one_child()
                except WorkerError:
                    yield RERUN
                    yield from self._of_one_child()
            except WorkerError:
                if not (self._rival and self._rival.is_alone):
                    raise
            if self._rival:
                yield self._next([])

    def _of_one_child(self) -> Iterator[Any]:
        with ExitStack() as stack:
            if (executor := self._options.executor) is not None:
                from xorc.runtime.executor import Host, RelayRequest

                host = stack.enter_context(closing(Host(executor, self._meter)))
            child = stack.enter_context(closing(Child(self._in_child)))
            while (news := self._next([child])) is not None:
                if isinstance(news, Turn):
                    news.log()
                elif isinstance(news, Options):  # the cluster may have another size by the time of a rerun
                    self._options = news
                elif isinstance(news, Rival):
                    if not self._rival:
                        self._rival, self._rival_due = news, self._started + news.delay
                elif executor is not None and isinstance(news, RelayRequest):
                    host.serve(news, child)
                else:
                    yield news

    def _next(self, first: list[Child]) -> Any:
        """A message of the first child, if that is left, or the rival's answer."""
        while first or not self._rival_fault:
            self._meter.seconds_left()
            if time.monotonic() >= self._rival_due:
                self._rival_due = math.inf
                self._rival_children.append(self._closing.enter_context(closing(Child(self._in_rival))))
            for child in wait(self._rival_children + first, min(self._rival_due, self._meter.deadline or math.inf)):
                try:
                    return child.receive()
                except WorkerError as error:
                    if child in first:
                        raise
                    self._rival_children, self._rival_fault = [], error
        raise self._rival_fault

    def _in_child(self, caller: Channel) -> None:
        """Local work is simply killed at the deadline, but a cluster has to be told it."""
        options = self._options
        if options.memory is not None:
            from xorc.process.memory import limit_memory

            limit_memory(options.memory)
        if options.scheduler is not None:
            from xorc.runtime.cluster import connect

            with connect(options.scheduler) as client:  # a wrong address fails now, even if no trial is needed
                options = replace(options, jobs=options.jobs or min(sum(client.nthreads().values()) or 1, MAX_JOBS))
            caller.send(options)
        self._work(Job(options, Meter(self._meter.deadline if options.scheduler else None), caller, self._tunings))
        caller.send(None)

    def _in_rival(self, caller: Channel) -> None:
        from xorc.process.memory import limit_memory

        assert self._rival
        limit_memory(self._options.memory)
        caller.send(self._rival.work())
