"""A deterministic program leaks at most log2 of the number of its distinct outputs."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple

from xorc.engines.race import count
from xorc.errors import InputError, UnsatisfiableError, Warn
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike, as_formula, is_file
from xorc.formula.source import Source, name_of, read_blocks
from xorc.formula.value import MAX_VARIABLES
from xorc.jobs.digits import brief, confidence, hundredths
from xorc.jobs.options import Options
from xorc.jobs.result import Progress, Result
from xorc.process import deadline_after
from xorc.programs import reading
from xorc.programs.c.detect import sniff
from xorc.programs.c.findings import Finding, spell_inputs
from xorc.programs.c.options import COptions, Public
from xorc.theory.powers import floor_of_power

LEAK_FIRST_MODELS = 1_100
"""An exact leakage is worth listing so many outputs."""
LEAK_SEARCH_STEPS = 600_000
"""An exact leakage is worth a search of so many steps."""

DELTA = 0.01
_SECONDS_FOR_A_FIGURE = 10.0

Bindings = Iterable[tuple[str, Public]]


class Program(NamedTuple):
    """A formula that counts what an attacker sees, and the lines of C on which a side channel leaks."""

    formula: Formula
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Leakage:
    """`outputs` is the count of distinct outputs. `findings` are the lines of C that an observed channel gives away."""

    outputs: Result
    max_bits: float | None = None
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        if self.outputs.satisfiable is False:
            raise UnsatisfiableError(
                "the program is unsatisfiable: no run meets its constraints, so there is no leakage to measure; "
                "check its assumptions, its unwinding and any --set"
            )
        if self.findings and self.outputs.lower < 2:  # their two inputs prove it
            known = self.outputs.settled(2) if self.outputs.upper == 2 else replace(self.outputs, lower=2)
            object.__setattr__(self, "outputs", known)

    @property
    def bits(self) -> float | None:
        return self.outputs.log2_estimate

    @property
    def bits_lower(self) -> float | None:
        return self.outputs.log2_lower

    @property
    def bits_upper(self) -> float | None:
        return self.outputs.log2_upper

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
        findings = [finding.as_dict() for finding in self.findings]
        return {**self.outputs.as_dict(), **{key: getattr(self, key) for key in keys}, "findings": findings}

    def __str__(self) -> str:
        lines = [self._claim(), *map(str, self.findings)]
        if self.findings:
            lines.append("The attacker can tell these two inputs apart:")
            lines += [f"  {spell_inputs(inputs)}" for inputs in self.findings[0].inputs]
        return "\n".join(lines)

    def _claim(self) -> str:
        result = self.outputs
        unknown = "The leakage is unknown: the run stopped before it found an output."
        if self.bits_upper is None:
            return unknown
        most = hundredths(self.bits_upper, "up")
        if self.bits_lower is None:
            return f"{unknown} Its upper bound is {most:.12g} bit{'s' * (most != 1)}."
        least = hundredths(self.bits_lower, "down")
        claim = f"The program leaks at most {most:.12g} bit{'s' * (most != 1)}"
        if result.exact:
            return f"{claim}: it has exactly {brief(result.lower)} distinct output{'s' * (result.lower != 1)}."
        about = f" (about {brief(result.estimate)})" if result.estimate else ""
        if result.rests_on_distance:
            claim += f" if the assumed distance {result.assumed_distance} holds"
        return (
            f"{claim}, with {confidence(result.delta, 100)}% confidence: "
            f"it has between 2^{least:.12g} and 2^{most:.12g} distinct outputs{about}."
        )


def prepare(
    source: FormulaLike,
    outputs: Sequence[str],
    public: Bindings,
    c: COptions,
    warn: Warn,
    ignore_weights: bool = False,
    timeout: float | None = None,
) -> Program:
    """Read a program in any language for `measure`. Raises TimeLimitError once `timeout` has passed."""
    deadline = deadline_after(timeout)
    if is_file(source):
        is_c, stream = sniff(source)
        if is_c:
            return _from_c(stream, outputs, public, c, warn, timeout, for_leak=True)
        numbers = _without_c(c, public)
        formula = reading.read_program(stream, warn, ignore_weights, timeout, outputs, list(dict(numbers)))
    else:
        numbers = _without_c(c, public)
        formula = as_formula(source, warn, ignore_weights)
    _require_unweighted(formula)
    return Program(reading.observed(formula, outputs, numbers, warn, _left(deadline)))


def blast(
    source: Source, outputs: Sequence[str], public: Bindings, c: COptions, warn: Warn, timeout: float | None = None
) -> Formula:
    """Compile C or SMT-LIB. Without outputs, C counts what `prepare` would, and SMT-LIB its inputs."""
    deadline = deadline_after(timeout)
    is_c, stream = sniff(source)
    if is_c:
        return _from_c(stream, outputs, public, c, warn, timeout, for_leak=False).formula
    numbers = _without_c(c, public)
    if numbers and not outputs:
        raise InputError("--set needs the outputs that an attacker sees, with --output")
    formula = reading.read_smtlib(stream, warn, outputs, list(dict(numbers)), timeout)
    return reading.observed(formula, outputs, numbers, warn, _left(deadline)) if outputs else formula


def measure(
    program: Formula | Program,
    options: Options,
    max_bits: float | None,
    progress: Progress | None = None,
) -> Leakage:
    def is_enough(result: Result) -> bool:
        return Leakage(result, max_bits).verdict in ("within", "exceeded")

    formula, findings = program if isinstance(program, Program) else Program(program)
    _require_unweighted(formula)
    thorough = replace(options, first_models=LEAK_FIRST_MODELS, search_steps=LEAK_SEARCH_STEPS)
    if findings and max_bits is not None and max_bits < 1:
        # The verdict is in. The count only adds a figure, and for a whole cipher it would not end.
        seconds = min(_SECONDS_FOR_A_FIGURE, math.inf if options.timeout is None else options.timeout)
        thorough = replace(thorough, timeout=seconds)
    return Leakage(count(formula, thorough, progress, is_enough), max_bits, findings)


def require_limit(max_bits: float | None) -> None:
    if max_bits is not None and not (isinstance(max_bits, int | float) and 0 <= max_bits < math.inf):
        raise InputError(f"max-bits must be a number from 0, not {max_bits!r}")


def _from_c(
    source: Source,
    outputs: Sequence[str],
    public: Bindings,
    c: COptions,
    warn: Warn,
    timeout: float | None,
    for_leak: bool,
) -> Program:
    from xorc.programs.c.front import read_c

    return Program(
        *read_c(b"".join(read_blocks(source)), name_of(source), outputs, list(public), c, warn, timeout, for_leak)
    )


def _without_c(c: COptions, public: Bindings) -> list[tuple[str, int]]:
    """The public inputs of a program that is not C. Ignoring `--observe` there would make the figure too low."""
    for field in fields(COptions):
        if getattr(c, field.name) != getattr(COptions(), field.name):
            raise InputError(f"the option '{field.name.replace('_', '-')}' is for C programs, and this is not one")
    numbers = []
    for name, value in public:
        if not isinstance(value, int):
            raise InputError("the values of public inputs must be integers")
        numbers.append((name, value))
    return numbers


def _require_unweighted(formula: Formula) -> None:
    if formula.weights is not None:
        raise InputError(
            "the file has weights, and leakage is counted without them; give --ignore-weights for the unweighted count"
        )


def _left(deadline: float | None) -> float | None:
    return deadline and deadline - time.monotonic()
