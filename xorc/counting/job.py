"""What an engine is given: the problem, and the means to report on it."""

import random
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from xorc.counting.hashing import Shape
from xorc.counting.options import Options
from xorc.counting.result import Result
from xorc.counting.split import Split
from xorc.counting.trials import Trial
from xorc.counting.workers import Runner, open_runner
from xorc.formula import Formula
from xorc.sat import Meter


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
