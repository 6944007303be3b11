"""What an engine is given: the problem, and the means to report on it."""

import random
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.jobs.result import Result
from xorc.jobs.trials import Trial
from xorc.jobs.workers import Runner, open_runner
from xorc.sat import Meter
from xorc.settle.split import Split
from xorc.theory.hashing import Shape


@dataclass
class Job:
    """`tell` hears each new state of `result`, and the split as soon as there is one."""

    formula: Formula
    options: Options
    result: Result
    meter: Meter
    tell: Callable[[Result | Split], None]
    may_fork: bool

    @cached_property
    def rng(self) -> random.Random:
        return random.Random(self.options.seed)

    def trial(self, shape: Shape, cap: int) -> Trial:
        return Trial(shape, cap, self.rng.getrandbits(128))

    def runner(self, formula: Formula) -> AbstractContextManager[Runner]:
        return open_runner(formula, self.options, self.meter, self.may_fork)

    def update(self, **changes: Any) -> None:
        self.result = replace(self.result, solver_calls=self.meter.calls, **changes)
        self.tell(self.result)

    def settle(self, count: int) -> None:
        self.result = self.result.settled(count)
        self.update()
