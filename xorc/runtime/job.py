"""What a run may use: its meter, its random numbers, and its workers."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from xorc.process import Channel
from xorc.records import replace
from xorc.runtime.options import Options
from xorc.runtime.trials import Backend, Runner
from xorc.sat import Meter

if TYPE_CHECKING:
    from random import Random


class Job:
    """`caller` leads to the process that asked for the run. `tunings` replace the methods' own, for tests."""

    def __init__(self, options: Options, meter: Meter, caller: Channel, tunings: Sequence[object] = ()) -> None:
        self.options, self.meter, self.caller, self.tunings = options, meter, caller, tunings
        self.started, self.jobs = time.monotonic(), options.local_jobs

    def part(self, meter: Meter, **changes: Any) -> Job:
        """For a part of the run that has other options, and random numbers of its own."""
        return Job(replace(self.options, seed=self.seed(), **changes), meter, self.caller, self.tunings)

    @cached_property
    def rng(self) -> Random:
        from random import Random

        return Random(self.options.seed)

    def seed(self) -> int:
        return self.rng.getrandbits(128)

    @contextmanager
    def runner(self, subject: object, is_slow: bool = False) -> Iterator[Runner[Any]]:
        """Workers for trials on the subject. `is_slow` says that they will pay from the first trial on."""
        with ExitStack() as stack:
            backend: Backend
            if self.options.scheduler is not None:
                from xorc.runtime.cluster import Cluster, connect

                backend = Cluster(stack.enter_context(connect(self.options.scheduler)), subject, self.meter)
            elif self.options.executor is not None:
                from xorc.runtime.executor import Relay

                stack.callback((backend := Relay(subject, self.caller)).abandon)
            else:
                from xorc.runtime.pool import Pool

                backend = stack.enter_context(closing(Pool(subject, self.jobs, self.meter.deadline, is_slow)))
            yield Runner(backend, self.jobs, self.meter)
