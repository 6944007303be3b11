"""What a count returns, whether it finished or was stopped."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from xorc.arithmetic.digits import Count, Rounding, brief, decimal_text, is_long, log2_bound, log2_of, scaled
from xorc.formula import Formula
from xorc.records import frozen, replace
from xorc.runtime.options import Options

if TYPE_CHECKING:
    from xorc.theory.hashing import Shape

DECIDED = "the bounds decide the question"
_COUNTS = ("lower", "upper", "estimate", "guess")


@frozen()
class HashSummary:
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
    def of(cls, formula: Formula, over: str, shape: Shape, length: float, reason: str) -> HashSummary:
        m, d = len(formula.counted), formula.least_distance
        return cls(over, m, d, shape.density, shape.rows, length, reason, formula.assumed_distance is not None)


@frozen()
class Result:
    """The count lies in [lower, upper] with probability at least 1 − delta, and surely if `exact`.

    If `proved`, `estimate` is then within a factor 1 + epsilon of it. A stopped run has none, and `stopped` says why.
    `upper` is None only when a command was stopped before it had read its formula.
    `guess` is a stopped run's best estimate, which nothing proves. Counts are Fractions if `weighted`.
    """

    lower: Count
    upper: Count | None
    epsilon: float
    delta: float
    seed: int
    engine: str
    estimate: Count | None = None
    exact: bool = False
    hashing: HashSummary | None = None
    projected: bool = False
    assumed_distance: int | None = None
    solver_calls: int = 0
    seconds: float = 0.0
    stopped: str | None = None
    warnings: tuple[str, ...] = ()
    weighted: bool = False
    guess: Count | None = None
    stage: str = "reading"
    has_model: bool | None = None
    """Known apart from the count only where a weight or a multiplier of 0 or less can hide the models."""
    log2_guess_error: float | None = None
    """The standard error of `guess` in bits, if there is enough to tell."""

    @classmethod
    def unknown(cls, options: Options, formula: Formula | None = None) -> Result:
        """What is known before any work."""
        engine = "cells" if options.engine in ("auto", "approx", "heuristic") else options.engine
        nothing = cls(0, None, options.epsilon, options.delta, options.seed, engine)
        if formula is None:
            return nothing
        lower, upper = _widest(formula)
        return replace(
            nothing,
            lower=lower,
            upper=upper,
            projected=formula.projection is not None,
            assumed_distance=formula.assumed_distance,
            warnings=formula.warnings,
            weighted=formula.weights is not None,
            stage="starting",
        )

    def settled(self, count: Count) -> Result:
        return replace(self, lower=count, upper=count, estimate=count, exact=True, guess=None, log2_guess_error=None)

    @property
    def complete(self) -> bool:
        """Whether the asked precision was reached."""
        return self.estimate is not None

    @property
    def proved(self) -> bool:
        """Whether `estimate` has the guarantee. Only the heuristic engine gives one that has not."""
        return self.complete and self.engine != "heuristic"

    @property
    def rests_on_distance(self) -> bool:
        """Whether the interval needs `assumed_distance` to be true.

        A cell moves the bounds before its hash is reported, so only an exact count or a hash without it says no.
        """
        return bool(self.assumed_distance) and not self.exact and (self.hashing is None or self.hashing.assumed)

    @property
    def satisfiable(self) -> bool | None:
        if self.has_model is not None:
            return self.has_model
        if self.lower > 0 or (self.exact and self.lower):
            return True
        return False if self.exact else None

    @property
    def log2_lower(self) -> float | None:
        """Rounded down. Like the other logarithms, it is None unless its count is above 0."""
        return log2_bound(self.lower, "down") if self.lower > 0 else None

    @property
    def log2_upper(self) -> float | None:
        """Rounded up."""
        return log2_bound(self.upper, "up") if self.upper is not None and self.upper > 0 else None

    @property
    def log2_estimate(self) -> float | None:
        return _log2_near(self.estimate)

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        counts = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        roundings: dict[str, Rounding] = {"estimate": "nearest", "lower": "down", "upper": "up"}
        text = cache(lambda count, rounding: None if count is None else decimal_text(count, rounding))
        hashing = self.hashing
        return {
            **{key: text(count, roundings[key] if self.weighted else "nearest") for key, count in counts.items()},
            **{f"log2_{key}": getattr(self, f"log2_{key}") for key in counts},
            "exact": self.exact,
            "complete": self.complete,
            "satisfiable": self.satisfiable,
            "stopped": self.stopped,
            "epsilon": self.epsilon,
            "delta": self.delta,
            "seed": self.seed,
            "engine": self.engine,
            "distance": hashing and hashing.distance,
            "distance_assumed": self.rests_on_distance or (hashing and hashing.assumed),
            "density": hashing and hashing.density,
            "hash_variables": hashing and hashing.variables,
            "hash_over": hashing and hashing.over,
            "xor_length": hashing and hashing.length,
            "solver_calls": self.solver_calls,
            "seconds": round(self.seconds, 4),
            "weighted": self.weighted,
            "guess": text(self.guess, "nearest"),
            "log2_guess": _log2_near(self.guess),
            "log2_guess_error": self.log2_guess_error,
            "proved": self.proved,
        }

    def __getstate__(self) -> dict[str, Any]:
        """A pickled Fraction is reduced again as it is loaded, which for a long one takes many seconds."""
        state = vars(self).copy()
        terms = {name: state[name].as_integer_ratio() for name in _COUNTS if state[name] and is_long(state[name])}
        return state | terms

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for name in _COUNTS:
            if isinstance(state.get(name), tuple):
                from xorc.arithmetic.scale import Coprime

                vars(self)[name] = Coprime(*state[name]).fraction()

    def __repr__(self) -> str:
        estimate = None if self.estimate is None else brief(self.estimate)
        lower, upper = brief(self.lower, "down"), None if self.upper is None else brief(self.upper, "up")
        return f"Result(estimate={estimate}, lower={lower}, upper={upper}, exact={self.exact})"


Progress = Callable[[Result], None]


def _log2_near(count: Count | None) -> float | None:
    """Never outside the logarithms of bounds that hold the count."""
    if count is None or count <= 0:
        return None
    return min(max(log2_of(count), log2_bound(count, "down")), log2_bound(count, "up"))


def _widest(formula: Formula) -> tuple[Count, Count]:
    """The bounds that hold whatever the constraints are."""
    if formula.weights is None:
        return 0, formula.multiplier * (1 << len(formula.counted))
    from xorc.arithmetic.weights import fraction_of, over_one_denominator

    multiplier = formula.multiplier
    above = [abs(multiplier.numerator), 1 << len(formula.counted) - len(formula.weights)]
    below, is_signed = [multiplier.denominator], multiplier < 0
    for _, true, false in formula.weights:
        high, low, denominator = over_one_denominator(true, false)
        is_signed = is_signed or high < 0 or low < 0
        if (total := abs(high) + abs(low)) != denominator:
            above.append(total)
            below.append(denominator)
    most = scaled(1, fraction_of(above, below), "up")
    return -most * is_signed, most
