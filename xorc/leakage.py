"""A deterministic program leaks at most log2 of the number of its distinct outputs."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import partial
from typing import Any, BinaryIO, Literal

from xorc.arithmetic.digits import brief, confidence, hundredths
from xorc.errors import OUT_OF_TIME, InputError, UnsatisfiableError, Warn
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike, as_formula, is_file
from xorc.formula.source import Source, name_of
from xorc.formula.value import MAX_VARIABLES
from xorc.goals.count.entry import count
from xorc.process import deadline_after
from xorc.programs import reading
from xorc.programs.c.detect import sniff
from xorc.programs.c.findings import Finding, spell_inputs
from xorc.programs.c.options import COptions, Public
from xorc.programs.c.query import LeakQuery
from xorc.programs.program import Position, Program
from xorc.records import NamedTuple, replace
from xorc.runtime.options import MIN_DELTA, Options
from xorc.runtime.result import DECIDED, Progress, Result
from xorc.theory.powers import floor_of_power

LEAK_FIRST_MODELS = 1_100
"""How many outputs to enumerate, in the hope of an exact figure."""
LEAK_SEARCH_STEPS = 600_000
"""How many steps an exact search may take, in the same hope."""

DELTA = 0.01
_SECONDS_FOR_A_FIGURE = 10.0  # after the verdict on a limit
_SECONDS_FOR_MORE_LINES = 3.0  # after the first line that is not constant time
_SECONDS_FOR_A_JUMP = 30.0  # while all those lines are selects, which may be harmless
_TOO_MANY = "the known inputs have too many values to go through"

Bindings = Iterable[tuple[str, Public]]
Preparer = Callable[[Warn, Warn, Callable[[Program], None]], Program]
"""Takes `warn`, `note` and `tell`, as `prepare` does."""


@dataclass(frozen=True)
class Leakage:
    """`outputs` is the count of distinct outputs. `findings` are the lines of C that an observed channel gives away.

    `findings_complete` is false if the search for them was cut short. If the runs of a C program were not followed to
    their end, `position` says how far they got.
    """

    outputs: Result
    max_bits: float | None = None
    findings: tuple[Finding, ...] = ()
    findings_complete: bool = True
    position: Position | None = None

    @classmethod
    def of(cls, program: Program, outputs: Result, max_bits: float | None) -> "Leakage":
        return cls(outputs, max_bits, program.findings, program.has_all_findings, program.position)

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
        keys = ("bits", "bits_lower", "bits_upper", "max_bits", "verdict", "findings_complete")
        return {
            **self.outputs.as_dict(),
            **{key: getattr(self, key) for key in keys},
            "findings": [finding.as_dict() for finding in self.findings],
            "position": self.position and self.position._asdict(),
        }

    def __str__(self) -> str:
        lines = [self._claim()]
        for finding in self.findings:
            lines.append(str(finding))
            lines += [f"  in {function}, called at {file}:{line}" for file, line, function in reversed(finding.calls)]
        if self.findings and not self.findings_complete:
            lines.append("The search for more lines was cut short, so there may be others.")
        if self.findings:
            lines.append("The attacker can tell these two inputs apart:")
            lines += [f"  {spell_inputs(inputs)}" for inputs in self.findings[0].inputs]
        if self.position and not (self.findings and self.findings_complete):
            lines.append(f"The run got as far as {self.position}.")
        return "\n".join(lines)

    def _claim(self) -> str:
        result = self.outputs
        unknown = "The leakage is unknown: the run stopped before it found an output."
        if self.bits_upper is None:
            return "The program leaks at least 1 bit." if result.lower > 1 else unknown
        most = hundredths(self.bits_upper, "up")
        proviso = f" if the assumed distance {result.assumed_distance} holds" * result.rests_on_distance
        if self.bits_lower is None:
            return f"{unknown} Its upper bound is {most:.12g} bit{'s' * (most != 1)}{proviso}."
        least = hundredths(self.bits_lower, "down")
        claim = f"The program leaks at most {most:.12g} bit{'s' * (most != 1)}"
        if result.exact:
            word = "exactly" if brief(result.lower, "down") == brief(result.lower, "up") else "about"
            return f"{claim}: it has {word} {brief(result.lower)} distinct output{'s' * (result.lower != 1)}."
        about = f" (about {brief(result.estimate)})" if result.estimate else ""
        return (
            f"{claim}{proviso}, with {confidence(result.delta, 100)}% confidence: "
            f"it has between 2^{least:.12g} and 2^{most:.12g} distinct outputs{about}."
        )


def _ignore(_: object) -> None:
    pass


def prepare(
    sources: FormulaLike | Sequence[Source],
    outputs: Sequence[str],
    public: Bindings,
    c: COptions,
    warn: Warn,
    ignore_weights: bool = False,
    timeout: float | None = None,
    *,
    max_bits: float | None = None,
    note: Warn = _ignore,
    tell: Callable[[Program], None] = _ignore,
) -> Program:
    """Read a program in any language for `measure`. Raises TimeLimitError if nothing is known when `timeout` passes.

    `note` gets the remarks that --strict lets pass, and `tell` what is known of a C program so far.
    """
    deadline = deadline_after(timeout)
    if files := _files(sources):
        is_c, streams = _sniffed(files)
        if is_c:
            from xorc.programs.c.front import leak_c, read_build

            build, query = read_build(streams, c, deadline), _query(outputs, public, c, max_bits)
            return leak_c(build, query, warn, note, deadline, partial(_patience, tell, max_bits, c))
        numbers = _without_c(c, public)
        formula = reading.read_program(streams[0], warn, ignore_weights, timeout, outputs, list(dict(numbers)))
    else:
        numbers = _without_c(c, public)
        formula = as_formula(sources, warn, ignore_weights)
    _require_unweighted(formula)
    return Program.of(reading.observed(formula, outputs, numbers, warn, _left(deadline)))


def prepare_each(
    sources: Sequence[Source], outputs: Sequence[str], public: Bindings, c: COptions, max_bits: float | None
) -> dict[str, Preparer]:
    """Compile C once for several functions. What is returned for each does the rest of what `prepare` does."""
    from xorc.programs.c.front import leak_c, read_build
    from xorc.programs.c.functions import split_by_function

    is_c, streams = _sniffed(sources)
    if not is_c:
        _without_c(c, public)
    build = read_build(streams, c, None)

    def prepare_one(query: LeakQuery | InputError, warn: Warn, note: Warn, tell: Callable[[Program], None]) -> Program:
        if isinstance(query, InputError):
            raise query
        return leak_c(build, query, warn, note, None, partial(_patience, tell, max_bits, c))

    queries = split_by_function(build, _query(outputs, public, c, max_bits))
    return {name: partial(prepare_one, query) for name, query in queries.items()}


def blast(
    sources: Source | Sequence[Source],
    outputs: Sequence[str],
    public: Bindings,
    c: COptions,
    warn: Warn,
    timeout: float | None = None,
    *,
    note: Warn = _ignore,
) -> Formula:
    """Compile C or SMT-LIB. Without outputs, C counts what `prepare` would, and SMT-LIB its inputs."""
    deadline = deadline_after(timeout)
    if not (files := _files(sources)):
        raise InputError(f"blast takes a file, or a list of C files, not {type(sources).__name__}")
    is_c, streams = _sniffed(files)
    if is_c:
        from xorc.programs.c.front import blast_c

        return blast_c(streams, LeakQuery(outputs, list(public), c), warn, note, timeout)
    numbers = _without_c(c, public)
    if numbers and not outputs:
        raise InputError("--set needs the outputs that an attacker sees, with --output")
    formula = reading.read_smtlib(streams[0], warn, outputs, list(dict(numbers)), timeout)
    return reading.observed(formula, outputs, numbers, warn, _left(deadline)) if outputs else formula


def measure(program: Program, options: Options, max_bits: float | None, progress: Progress | None = None) -> Leakage:
    """Count each case that may be the worst. They share δ."""
    cases = [(index, case) for index, case in enumerate(program.cases) if case.formula]
    each = replace(options, first_models=LEAK_FIRST_MODELS, search_steps=LEAK_SEARCH_STEPS)
    each = replace(each, delta=max(options.delta / max(len(cases), 1), MIN_DELTA))
    if program.decided_at is not None:  # the count only adds a figure, and for a whole cipher it would not end
        seconds = max(program.decided_at + _SECONDS_FOR_A_FIGURE - time.monotonic(), 0)
        each = replace(each, timeout=seconds if options.timeout is None else min(seconds, options.timeout))
    counted, started = _CountedProgram(program, program, options), time.monotonic()

    def report(index: int, result: Result) -> None:
        if progress:
            progress(counted.adding(index, result).result)

    def is_enough(index: int, result: Result) -> bool:
        """A limit that two runs exceed stops no count before it has outputs of its own to show."""
        whole = counted.adding(index, result).result
        own = replace(whole, lower=min(whole.lower, result.lower), exact=False)
        return (
            whole.exact or Leakage(whole, max_bits).verdict == "within" or Leakage(own, max_bits).verdict == "exceeded"
        )

    for index, case in sorted(cases, key=lambda item: (not item[1].is_all_at_once, -(item[1].most or 0))):
        if case.formula and (case.most is None or case.most > counted.likely.bounds[0]):
            result = count(
                case.formula, each.less_time_since(started), partial(report, index), partial(is_enough, index)
            )
            counted = counted.adding(index, result)
            if result.stopped or is_enough(index, result):
                break
    result = counted.result
    if not (result.complete or result.stopped):
        is_decided = Leakage(result, max_bits).verdict in ("within", "exceeded")
        result = replace(result, stopped=DECIDED if is_decided else OUT_OF_TIME if program.is_cut_short else _TOO_MANY)
    if progress and not counted.latest:
        progress(result)
    return Leakage.of(program, result, max_bits)


def known_so_far(program: Program, options: Options) -> Result:
    """The bounds that the program has without any counting."""
    return _CountedProgram(program, program, options).result


class _CountedProgram(NamedTuple):
    """A program's bounds, narrowed by its exact counts (`sure`) and by all its counts (`likely`) up to the `latest`."""

    sure: Program
    likely: Program
    options: Options
    latest: Result | None = None

    def adding(self, index: int, result: Result) -> "_CountedProgram":
        if result.upper is None or self.sure.cases[index].most is None:
            return self._replace(latest=result)
        lower, upper = int(result.lower), int(result.upper)
        sure = self.sure.with_count(index, lower, upper) if result.exact else self.sure
        return _CountedProgram(sure, self.likely.with_count(index, lower, upper), self.options, result)

    @property
    def result(self) -> Result:
        formula = next((case.formula for case in self.sure.cases if case.formula), None)
        latest = self.latest or Result.unknown(self.options, formula)
        (lower, upper), (least, most) = self.likely.bounds, self.sure.bounds
        if upper is None:  # the formula says it all, or there is none yet
            return latest if formula else replace(latest, lower=lower)
        whole = replace(latest, lower=lower, upper=upper, delta=self.options.delta, has_model=None)
        if least == most:
            return replace(whole.settled(least), stopped=None)
        if latest.estimate is not None and len(self.likely.cases) == 1:
            return replace(whole, estimate=min(max(latest.estimate, lower), upper))
        middle, spread = math.isqrt(lower * upper), 1 + Fraction(self.options.epsilon)
        if self.latest and lower and upper <= middle * spread and middle <= lower * spread:
            return replace(whole, estimate=middle, exact=False, stopped=None, guess=None)
        return replace(whole, estimate=None, exact=False, guess=latest.guess and min(max(latest.guess, lower), upper))


def require_proof(options: Options) -> None:
    if options.engine == "heuristic":
        raise InputError("leak takes no heuristic engine, since a verdict must be proved")


def limit_of(max_bits: float | None, c: COptions) -> float | None:
    if max_bits is not None and not (isinstance(max_bits, int | float) and 0 <= max_bits < math.inf):
        raise InputError(f"max-bits must be a number from 0, not {max_bits!r}")
    if c.constant_time and max_bits:
        raise InputError("constant-time allows 0 bits; for another max-bits, name the side channels with --observe")
    return 0.0 if c.constant_time else max_bits


def _query(outputs: Sequence[str], public: Bindings, c: COptions, max_bits: float | None) -> LeakQuery:
    return LeakQuery(outputs, list(public), c, is_gate=max_bits is not None and max_bits < 1)


def _files(sources: object) -> list[Source]:
    """The files among the sources, or none if the sources are a formula."""
    listed: Sequence[object] = sources if isinstance(sources, list | tuple) else [sources]
    return [each for each in listed if is_file(each)] if all(map(is_file, listed)) else []


def _sniffed(files: Sequence[Source]) -> tuple[bool, list[BinaryIO]]:
    sniffed = [sniff(file) for file in files]
    for file, (is_c, _) in zip(files, sniffed):
        if len(files) > 1 and not is_c:
            raise InputError(f"{name_of(file)}: only C can be given as several files, and this is not C")
    return sniffed[0][0], [stream for _, stream in sniffed]


def _patience(tell: Callable[[Program], None], max_bits: float | None, c: COptions, program: Program) -> float | None:
    """How many more seconds the reading of a C program deserves. There is no limit until its verdict is in."""
    tell(program)
    if Leakage(known_so_far(program, Options()), max_bits).verdict not in ("within", "exceeded"):
        return None
    if not c.constant_time:
        return _SECONDS_FOR_A_FIGURE
    has_only_selects = not program.has_all_findings and all(finding.is_select for finding in program.findings)
    return _SECONDS_FOR_A_JUMP if has_only_selects else _SECONDS_FOR_MORE_LINES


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
