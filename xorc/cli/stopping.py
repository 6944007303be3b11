"""Ctrl-C, SIGTERM and --timeout all arrive as one exception, in whatever phase a command is."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from xorc.errors import OUT_OF_TIME

_REMINDER_SECONDS = 0.7


class Exit(IntEnum):
    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    STOPPED = 3
    EXCEEDED = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141
    TERMINATED = 143


class Stopped(BaseException):
    def __init__(self, reason: str, code: Exit) -> None:
        self.reason, self.code = reason, code


_CAUSES = {
    "SIGINT": ("interrupted", Exit.INTERRUPTED),
    "SIGTERM": ("terminated", Exit.TERMINATED),
    "SIGALRM": (OUT_OF_TIME, Exit.STOPPED),
}


def catch_signals() -> None:
    for name in _CAUSES.keys() & signal.Signals.__members__:
        signal.signal(signal.Signals[name], _stop)


def _stop(number: int, _: object) -> None:
    stopped = Stopped(*_CAUSES[signal.Signals(number).name])

    def again(*_: object) -> None:
        raise stopped

    # Python drops an exception that is raised in a destructor, so it is raised again until someone takes it.
    signal.signal(signal.SIGALRM, again)
    signal.setitimer(signal.ITIMER_REAL, _REMINDER_SECONDS, _REMINDER_SECONDS)
    raise stopped


def cancel_alarm() -> None:
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, _stop)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    if seconds == 0:
        raise Stopped(*_CAUSES["SIGALRM"])
    try:
        if seconds is not None:
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-4))
        yield
    finally:
        cancel_alarm()
