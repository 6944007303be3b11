"""A deterministic program leaks at most log2 of the number of its distinct outputs."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from xorc import tuning
from xorc.engines.race import count
from xorc.errors import InputError, UnsatisfiableError
from xorc.formula import Formula
from xorc.formula.value import MAX_VARIABLES
from xorc.jobs.digits import brief
from xorc.jobs.options import Options
from xorc.jobs.result import Progress, Result, log2_or_none
from xorc.theory.powers import floor_of_power

DELTA = 0.01


@dataclass(frozen=True)
class Leakage:
    """`outputs` is the count of distinct outputs."""

    outputs: Result
    max_bits: float | None = None

    def __post_init__(self) -> None:
        if self.outputs.satisfiable is False:
            raise UnsatisfiableError(
                "the program is unsatisfiable: no run meets its constraints, so there is no leakage to measure; "
                "check its assumptions, its unwinding and any --set"
            )

    @property
    def bits(self) -> float | None:
        return log2_or_none(self.outputs.estimate)

    @property
    def bits_lower(self) -> float | None:
        return log2_or_none(self.outputs.lower)

    @property
    def bits_upper(self) -> float | None:
        return log2_or_none(self.outputs.upper)

    @property
    def verdict(self) -> Literal["within", "exceeded", "undecided"] | None:
        """Against `max_bits`. A program passes only once it is known to have a run."""
        if self.max_bits is None:
            return None
        most = floor_of_power(min(self.max_bits, MAX_VARIABLES))
        if self.outputs.lower > most:
            return "exceeded"
        return "within" if self.outputs.lower and self.outputs.upper and self.outputs.upper <= most else "undecided"

    def as_dict(self) -> dict[str, Any]:
        keys = ("bits", "bits_lower", "bits_upper", "max_bits", "verdict")
        return {**self.outputs.as_dict(), **{key: getattr(self, key) for key in keys}}

    def __str__(self) -> str:
        result = self.outputs
        if self.bits_upper is None or self.bits_lower is None:
            return "The leakage is unknown: the run stopped before it found an output."
        least, most = math.floor(100 * self.bits_lower) / 100, math.ceil(100 * self.bits_upper) / 100
        claim = f"The program leaks at most {most:.12g} bit{'s' * (most != 1)}"
        if result.exact:
            return f"{claim}: it has exactly {brief(result.lower)} distinct output{'s' * (result.lower != 1)}."
        about = f" (about {brief(result.estimate)})" if result.estimate else ""
        if result.hashing and result.hashing.assumed:
            claim += f" if the assumed distance {result.hashing.distance} holds"
        return (
            f"{claim}, with {100 - 100 * result.delta:.12g}% confidence: "
            f"it has between 2^{least:.12g} and 2^{most:.12g} distinct outputs{about}."
        )


def measure(
    program: Formula, options: Options, max_bits: float | None, progress: Progress | None = None, try_here: bool = False
) -> Leakage:
    def is_enough(result: Result) -> bool:
        return Leakage(result, max_bits).verdict in ("within", "exceeded")

    thorough = replace(options, first_models=tuning.LEAK_FIRST_MODELS, search_steps=tuning.LEAK_SEARCH_STEPS)
    return Leakage(count(program, thorough, progress, is_enough, try_here), max_bits)


def require_limit(max_bits: float | None) -> None:
    if max_bits is not None and not (isinstance(max_bits, int | float) and 0 <= max_bits < math.inf):
        raise InputError(f"max-bits must be a number from 0, not {max_bits!r}")
