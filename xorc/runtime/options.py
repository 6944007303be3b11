"""What a caller may ask of a count. The flags and the library's keywords are both read from `Options`."""

import math
import os
import time
from typing import TYPE_CHECKING, Annotated, Literal, get_args

from xorc.errors import InputError
from xorc.flag import Flag
from xorc.records import frozen, replace
from xorc.theory import BoundKind

if TYPE_CHECKING:
    from concurrent.futures import Executor

FIRST_MODELS = 24
"""Up to so many models are listed before anything is estimated."""
SEARCH_STEPS = 60_000
"""The first exact search of a component may visit clauses so many times."""

OptionalMethod = Literal[
    "exact",
    "support",
    "tididi",
    "components",
    "core-guided",
    "monte-carlo",
    "relaxation",
    "mini-buckets",
    "annealing",
    "wide",
]
"""The methods that a count can do without."""
Engine = Literal["auto", "approx", "cells", "sample", "bisect", "exact", "heuristic"]
HashOver = Literal["auto", "declared", "minimal"]

MAX_JOBS = 4096
MAX_SLACK = 64
MIN_EPSILON = 1e-9
MIN_DELTA = 1e-100
READING_SECONDS = 0.5
"""Reading may take this long whatever the time limit, since even the first bounds need the formula."""

Timeout = Annotated[float | None, Flag("Stop after this long; 0 gives what is known at once", "SECONDS")]

_PRECISION, _METHOD, _BISECT, _WORKERS = "Precision", "Method", "The bisect engine", "Workers"

Without = Annotated[
    tuple[OptionalMethod, ...], Flag("Give this method no turn, to see what it is worth; repeatable", group=_METHOD)
]


@frozen(kw_only=True)
class Options:
    """The options of a count, checked."""

    epsilon: Annotated[
        float, Flag("The estimate is within a factor 1 + E of the count", "E", "--epsilon", "-e", group=_PRECISION)
    ] = 0.8
    delta: Annotated[
        float, Flag("The chance that the interval misses the count", "P", "--delta", "-d", group=_PRECISION)
    ] = 0.2
    engine: Annotated[
        Engine,
        Flag("approx hashes (cells) or samples, auto adds exact, and heuristic may end unproved", group=_METHOD),
    ] = "auto"
    hash_over: Annotated[HashOver, Flag("The variables that XORs are drawn on", group=_METHOD)] = "auto"
    without: Without = ()
    distance: Annotated[int | None, Flag("Assume that models lie at least D apart", "D", group=_METHOD)] = None
    seed: Annotated[int, Flag("The same seed and jobs give the same trials", "N", "--seed", "-s", group=_METHOD)] = 1
    alpha: Annotated[float, Flag("The slack below, in bits", "A", group=_BISECT)] = 1.5
    beta: Annotated[float, Flag("The slack above, in bits", "B", group=_BISECT)] = 1.5
    bound: Annotated[BoundKind, Flag("The variance bound", group=_BISECT)] = "johnson"
    jobs: Annotated[int | None, Flag("Trials at once (default: the usable cores)", "N", group=_WORKERS)] = None
    scheduler: Annotated[str | None, Flag("Run the trials on this Dask cluster", "ADDRESS", group=_WORKERS)] = None
    memory: Annotated[
        int | None,
        Flag("The limit for each process (default: half of all memory, for the exact counter)", "MB", group=_WORKERS),
    ] = None
    timeout: Timeout = None
    executor: "Executor | None" = None
    first_models: int = FIRST_MODELS
    search_steps: int = SEARCH_STEPS

    def __post_init__(self) -> None:
        take_as_plain_numbers(self)
        require_choice("engine", self.engine, Engine)
        require_choice("hash-over", self.hash_over, HashOver)
        object.__setattr__(self, "without", (self.without,) if isinstance(self.without, str) else tuple(self.without))
        for method in self.without:
            require_choice("without", method, OptionalMethod)
        require_choice("bound", self.bound, BoundKind)
        require_from("epsilon", self.epsilon, MIN_EPSILON, 1e9)
        require_from("delta", self.delta, MIN_DELTA, 1)
        require_between("alpha", self.alpha, 1, MAX_SLACK)
        require_between("beta", self.beta, 1, MAX_SLACK)
        require_timeout(self.timeout)
        require_whole("seed", self.seed, 0)
        if self.distance is not None:
            require_whole("distance", self.distance, 1)
        if self.jobs is not None:
            require_whole("jobs", self.jobs, 1, MAX_JOBS)
        if self.memory is not None:
            require_whole("memory", self.memory, 1, 1 << 40)
        if self.scheduler is not None and self.executor is not None:
            raise InputError("give a scheduler or an executor, not both")

    @property
    def local_jobs(self) -> int:
        if self.jobs is not None:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    @property
    def reading_timeout(self) -> float | None:
        return None if self.timeout is None else max(self.timeout, READING_SECONDS)

    def less_time_since(self, started: float) -> "Options":
        if self.timeout is None:
            return self
        return replace(self, timeout=max(self.timeout - (time.monotonic() - started), 0))


def take_as_plain_numbers(options: object) -> None:
    """Replace numpy's numbers among the fields of a frozen dataclass by Python's own."""
    for name, value in vars(options).items():
        if type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0:
            vars(options)[name] = value.item()


def require_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def require_between(name: str, value: float, low: float, high: float) -> None:
    if not isinstance(value, int | float) or not low < value < high:
        limit = "" if math.isinf(high) else f" and below {high:g}"
        raise InputError(f"{name} must be a number above {low:g}{limit}, not {_shown(value)}")


def require_from(name: str, value: float, least: float, high: float) -> None:
    if not isinstance(value, int | float) or not least <= value < high:
        raise InputError(f"{name} must be a number from {least:g} and below {high:g}, not {_shown(value)}")


def require_whole(name: str, value: int, least: int, most: float = math.inf) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        limit = "" if math.isinf(most) else f" to {most:.13g}"
        raise InputError(f"{name} must be a whole number from {least}{limit}, not {_shown(value)}")


def require_timeout(seconds: float | None) -> None:
    if seconds is not None:
        require_from("timeout", seconds, 0, 1e9)


def _shown(value: object) -> str:
    """Python refuses to print a very long integer."""
    return "one of over 30 digits" if isinstance(value, int) and abs(value) >= 10**30 else repr(value)
