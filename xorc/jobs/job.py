"""What an engine is given: the problem, and the means to report on it."""

import random
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from typing import Any

from xorc.formula import Formula
from xorc.jobs.digits import Count, Rounding, is_long, scaled
from xorc.jobs.options import Options
from xorc.jobs.result import Result
from xorc.jobs.workers import Runner, open_runner
from xorc.process import Channel
from xorc.sat import Meter
from xorc.sat.native import SLOWER, has_native_xors
from xorc.settle.core import Core

_ROUNDINGS: dict[str, Rounding] = {"lower": "down", "upper": "up", "estimate": "down", "guess": "down"}


class Job:
    """Engines count `whole`, in integers. The result is `scale` times that, and `caller` hears each new state of it."""

    def __init__(
        self, whole: Core, scale: Count, options: Options, result: Result, meter: Meter, caller: Channel
    ) -> None:
        self.whole, self.scale, self.options = whole, scale, options
        self.result, self.meter, self.caller = result, meter, caller
        self._ceiling = result.upper
        self.rng = random.Random(options.seed)

    @property
    def formula(self) -> Formula:
        return self.whole.formula

    @cached_property
    def is_signed(self) -> bool:
        """With a negative weight, the models found so far bound nothing."""
        return self.scale < 0 or any(min(pair) < 0 for pair in self.whole.weights.values())

    @property
    def is_exact_only(self) -> bool:
        return self.options.engine == "exact" or self.is_signed

    def seed(self) -> int:
        return self.rng.getrandbits(128)

    def runner(self, subject: object, is_slow: bool = False) -> AbstractContextManager[Runner[Any]]:
        """`is_slow` says that workers will pay from the first trial on."""
        return open_runner(subject, self.options, self.meter, self.caller, is_slow)

    def update(self, **changes: Any) -> None:
        """Counts among the changes are those of `whole`."""
        for name, rounding in _ROUNDINGS.items():
            if changes.get(name) is not None:
                changes[name] = scaled(changes[name], self.scale, rounding)
        if is_long(self.scale) and "upper" in changes and self._ceiling is not None:
            changes["upper"] = min(changes["upper"], self._ceiling)  # rounding must not lift a probability above 1
        self.result = replace(self.result, solver_calls=self.meter.calls, **changes)
        self.caller.send(self.result)

    def settle(self, count: int) -> None:
        self.result = self.result.settled(count * self.scale)
        self.update()

    def note_if_hashing_is_slow(self) -> None:
        if not has_native_xors() and SLOWER not in self.result.warnings:
            self.update(warnings=(*self.result.warnings, SLOWER))
