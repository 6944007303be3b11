"""Tell the caller each new state of the result, and each turn if it is tracing them."""

import sys
from typing import Any

from xorc.arithmetic.digits import Count, Rounding, is_long, log2_of, scaled
from xorc.records import NamedTuple, replace
from xorc.runtime.job import Job
from xorc.runtime.result import Result

LOGGER = "xorc"

_ROUNDINGS: dict[str, Rounding] = {"lower": "down", "upper": "up", "estimate": "down", "guess": "down"}


class Turn(NamedTuple):
    """A line of the trace. A child sends it, and the caller's process logs it."""

    method: str
    reason: str
    work: float
    seconds: float
    bounds: str = ""
    guess: str = ""

    def log(self) -> None:
        import logging

        line = "%-12s %7.3f work %7.3f s  %-22s %s%s"
        logging.getLogger(LOGGER).debug(line, self.method, self.work, self.seconds, self.reason, *self[-2:])


class Reporter:
    """Methods count in whole numbers. The result is `scale` times what they find."""

    def __init__(self, job: Job, result: Result, scale: Count = 1) -> None:
        self._job, self.result, self._scale, self._ceiling = job, result, scale, result.upper

    def update(self, turn: Turn | None = None, total: int | None = None, warning: str = "", **changes: Any) -> None:
        """`changes` are to fields of the result, and `total` is the exact count."""
        if warning and warning not in self.result.warnings:
            changes["warnings"] = (*self.result.warnings, warning)
        for name, rounding in _ROUNDINGS.items():
            if changes.get(name) is not None:
                changes[name] = scaled(changes[name], self._scale, rounding)
        if is_long(self._scale) and "upper" in changes and self._ceiling is not None:
            changes["upper"] = min(changes["upper"], self._ceiling)  # rounding must not lift a probability above 1
        result = replace(self.result, solver_calls=self._job.meter.calls, **changes)
        self.result = result if total is None else result.settled(total * self._scale)
        if turn and is_traced():  # first, since the caller stops listening once the result is complete
            bounds = f"{_bits(self.result.lower)} to {_bits(self.result.upper)} bits"
            guess = "" if self.result.guess is None else f", guess {_bits(self.result.guess)}"
            self._job.caller.send(turn._replace(bounds=bounds, guess=guess))
        self._job.caller.send(self.result)

    def show_stage(self, stage: str) -> None:
        if stage != self.result.stage:
            self.update(stage=stage)


def is_traced() -> bool:
    """`logging` is slow to import, and nobody listens who has not imported it."""
    logging = sys.modules.get("logging")
    return logging is not None and bool(logging.getLogger(LOGGER).isEnabledFor(logging.DEBUG))


def _bits(count: "Count | None") -> str:
    return f"{log2_of(count):.2f}" if count and count > 0 else "-inf"
