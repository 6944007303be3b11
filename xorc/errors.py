"""The one family of exceptions that xorc raises, and how it reports doubts."""

import os
from collections.abc import Callable
from importlib.util import find_spec

Warn = Callable[[str], None]
"""Receives each warning, as a sentence that starts with its place."""

OUT_OF_TIME = "time limit"
"""The reason given for a run that its time limit stopped, by an alarm or by a deadline."""


class XorcError(Exception):
    """The base of every error that xorc raises."""


class InputError(XorcError):
    """A file, formula or argument that xorc cannot use. The message names the place and the cause."""


class MissingExtraError(InputError):
    """The job needs an optional dependency that is not installed."""


class UnsatisfiableError(InputError):
    """A program has no run, so there is no leakage to measure; or a formula has no model to draw."""


class WorkerError(XorcError):
    """A child process or cluster worker died, or ran out of memory."""


class TimeLimitError(XorcError):
    """The time limit passed before the job had anything to return."""


def refuse(message: str) -> None:
    """The `Warn` of strict mode."""
    raise InputError(message)


def require_extra(module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise MissingExtraError(f"this needs {module}: run pip install '.[{extra}]' in xorc's source folder")


def require_fork() -> None:
    if not hasattr(os, "fork"):
        raise InputError("this system has no fork, which xorc needs: run it on Linux or macOS, or on Windows in WSL")
