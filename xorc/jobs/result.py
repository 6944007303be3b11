"""What a count returns, whether it finished or was stopped."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from xorc.formula import Formula
from xorc.jobs.digits import brief, decimal_digits
from xorc.jobs.options import Options
from xorc.theory.hashing import Shape

DECIDED = "the bounds decide the question"


@dataclass(frozen=True)
class Hashing:
    """The last hash: rows of about `length` of the `variables`, each taken with probability `density`."""

    over: str
    variables: int
    distance: int
    density: float
    rows: int
    length: float
    reason: str
    assumed: bool

    @classmethod
    def of(cls, formula: Formula, over: str, shape: Shape, length: float, reason: str) -> Hashing:
        m, d = len(formula.counted), formula.least_distance
        return cls(over, m, d, shape.density, shape.rows, length, reason, formula.assumed_distance is not None)


@dataclass(frozen=True, repr=False)
class Result:
    """The count lies in [lower, upper] with probability at least 1 − delta, and surely if `exact`.

    `estimate` is then within a factor 1 + epsilon of it. A stopped run has no estimate, and `stopped` says why.
    `upper` is None only when a command was stopped before it had read its formula.
    """

    lower: int
    upper: int | None
    epsilon: float
    delta: float
    seed: int
    engine: str
    estimate: int | None = None
    exact: bool = False
    hashing: Hashing | None = None
    projected: bool = False
    assumed_distance: int | None = None
    solver_calls: int = 0
    seconds: float = 0.0
    stopped: str | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def unknown(cls, options: Options, formula: Formula | None = None) -> Result:
        """What is known before any work."""
        engine = "cells" if options.engine == "auto" else options.engine
        nothing = cls(0, None, options.epsilon, options.delta, options.seed, engine)
        if formula is None:
            return nothing
        return replace(
            nothing,
            upper=1 << len(formula.counted),
            projected=formula.projection is not None,
            assumed_distance=formula.assumed_distance,
            warnings=formula.warnings,
        )

    def settled(self, count: int) -> Result:
        return replace(self, lower=count, upper=count, estimate=count, exact=True)

    @property
    def complete(self) -> bool:
        """Whether the asked precision was reached."""
        return self.estimate is not None

    @property
    def satisfiable(self) -> bool | None:
        return True if self.lower else False if self.upper == 0 else None

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        counts = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        digits = {count: decimal_digits(count) for count in set(counts.values()) if count is not None}
        hashing = self.hashing
        return {
            **{key: None if count is None else digits[count] for key, count in counts.items()},
            **{f"log2_{key}": log2_or_none(count) for key, count in counts.items()},
            "exact": self.exact,
            "complete": self.complete,
            "satisfiable": self.satisfiable,
            "stopped": self.stopped,
            "epsilon": self.epsilon,
            "delta": self.delta,
            "seed": self.seed,
            "engine": self.engine,
            "distance": hashing and hashing.distance,
            "distance_assumed": hashing and hashing.assumed,
            "density": hashing and hashing.density,
            "hash_variables": hashing and hashing.variables,
            "hash_over": hashing and hashing.over,
            "xor_length": hashing and hashing.length,
            "solver_calls": self.solver_calls,
            "seconds": round(self.seconds, 4),
        }

    def __repr__(self) -> str:
        estimate, upper = (None if count is None else brief(count) for count in (self.estimate, self.upper))
        return f"Result(estimate={estimate}, lower={brief(self.lower)}, upper={upper}, exact={self.exact})"


Progress = Callable[[Result], None]


def log2_or_none(count: int | None) -> float | None:
    return math.log2(count) if count else None
