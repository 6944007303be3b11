"""What a run may use: its meter, its random numbers, and its workers."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from xorc.process import Channel
from xorc.records import replace
from xorc.runtime.options import Options
from xorc.sat import Meter

if TYPE_CHECKING:
    from random import Random

    from xorc.runtime.workers import Runner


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

    def runner(self, subject: object, is_slow: bool = False) -> AbstractContextManager[Runner[Any]]:
        """Workers for trials on the subject. `is_slow` says that they will pay from the first trial on."""
        from xorc.runtime.workers import open_runner

        return open_runner(subject, self.options, self.meter, self.caller, is_slow)
