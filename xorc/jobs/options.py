"""What a caller may ask of a count."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

from xorc import tuning
from xorc.errors import InputError
from xorc.theory.variance import BoundKind

if TYPE_CHECKING:
    from concurrent.futures import Executor

Engine = Literal["auto", "approx", "cells", "sample", "bisect", "exact"]
HashOver = Literal["auto", "declared", "minimal"]

MAX_JOBS = 4096
MAX_SLACK = 64
MIN_EPSILON = 1e-9
MIN_DELTA = 1e-100


@dataclass(frozen=True)
class Options:
    """The flags of `xorc count`, checked."""

    engine: Engine = "auto"
    epsilon: float = 0.8
    delta: float = 0.2
    alpha: float = 1.5
    beta: float = 1.5
    bound: BoundKind = "johnson"
    distance: int | None = None
    hash_over: HashOver = "auto"
    seed: int = 1
    jobs: int | None = None
    timeout: float | None = None
    scheduler: str | None = None
    executor: Executor | None = None
    first_models: int = tuning.FIRST_MODELS
    search_steps: int = tuning.SEARCH_STEPS

    def __post_init__(self) -> None:
        require_choice("engine", self.engine, Engine)
        require_choice("hash-over", self.hash_over, HashOver)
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
        if self.scheduler is not None and self.executor is not None:
            raise InputError("give a scheduler or an executor, not both")

    @property
    def local_jobs(self) -> int:
        if self.jobs is not None:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def require_between(name: str, value: float, low: float, high: float) -> None:
    if not isinstance(value, int | float) or not low < value < high:
        limit = "" if math.isinf(high) else f" and below {high:g}"
        raise InputError(f"{name} must be a number above {low:g}{limit}, not {value!r}")


def require_from(name: str, value: float, least: float, high: float) -> None:
    if not isinstance(value, int | float) or not least <= value < high:
        raise InputError(f"{name} must be a number from {least:g} and below {high:g}, not {value!r}")


def require_whole(name: str, value: int, least: int, most: float = math.inf) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        limit = "" if math.isinf(most) else f" to {most}"
        raise InputError(f"{name} must be a whole number from {least}{limit}, not {value!r}")


def require_timeout(seconds: float | None) -> None:
    if seconds is not None:
        require_from("timeout", seconds, 0, 1e9)
