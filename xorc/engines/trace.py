"""A line for each turn of the schedule, through `logging`. The engine's child sends it, and the caller logs it."""

import sys
from typing import NamedTuple

from xorc.jobs.digits import log2_of
from xorc.jobs.result import Result

LOGGER = "xorc"


class Turn(NamedTuple):
    method: str
    reason: str
    work: float
    seconds: float

    def log(self, result: Result) -> None:
        import logging

        bounds = f"{_bits(result, 'lower')} to {_bits(result, 'upper')} bits"
        guess = "" if result.guess is None else f", guess {_bits(result, 'guess')}"
        line = "%-8s %7.3f work %7.3f s  %-22s %s%s"
        logging.getLogger(LOGGER).debug(line, self.method, self.work, self.seconds, self.reason, bounds, guess)


def is_traced() -> bool:
    """`logging` is slow to import, and nobody listens who has not imported it."""
    logging = sys.modules.get("logging")
    return logging is not None and bool(logging.getLogger(LOGGER).isEnabledFor(logging.DEBUG))


def _bits(result: Result, name: str) -> str:
    count = getattr(result, name)
    return f"{log2_of(count):.2f}" if count > 0 else "-inf"
