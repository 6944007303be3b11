"""The library's functions. None prints, exits or changes a process-wide setting.

A source is a Formula, a path, an open file, a list of clauses, or python-sat's CNF.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO, TypedDict, Unpack

from xorc import leakage
from xorc.codes.catalogue import find_code
from xorc.engines import race
from xorc.errors import OUT_OF_TIME, InputError, TimeLimitError, Warn, refuse
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike, as_formula, is_file
from xorc.formula.sink import replace_file
from xorc.formula.source import Source, name_of, read_text
from xorc.formula.writer import dimacs_chunks
from xorc.jobs.options import Engine, HashOver, Options, require_choice, require_timeout, require_whole
from xorc.jobs.result import Progress, Result
from xorc.leakage import Leakage
from xorc.planning.planner import choose_code
from xorc.process import isolated
from xorc.programs import blast as blasting
from xorc.programs import reading
from xorc.theory.variance import BoundKind
from xorc.transforms import distance as proving
from xorc.transforms import embed as embedding
from xorc.transforms import lower as lowering
from xorc.transforms import project as projecting
from xorc.transforms import simplify as simplifying
from xorc.transforms.distance import DistanceProof

if TYPE_CHECKING:
    from concurrent.futures import Executor


class CountOptions(TypedDict, total=False):
    """The flags of `xorc count`, and an executor to run trials on."""

    engine: Engine
    epsilon: float
    delta: float
    alpha: float
    beta: float
    bound: BoundKind
    distance: int | None
    hash_over: HashOver
    seed: int
    jobs: int | None
    timeout: float | None
    scheduler: str | None
    executor: Executor | None


def read(source: FormulaLike, *, strict: bool = False, ignore_weights: bool = False) -> Formula:
    """Doubts about a file go to the formula's `warnings`, or raise InputError if `strict`."""
    return _noting(lambda warn: as_formula(source, warn, ignore_weights), strict)


def write(source: FormulaLike, target: str | os.PathLike[str] | BinaryIO) -> None:
    """Write DIMACS to a binary file, or to a path, which is replaced atomically."""
    chunks = dimacs_chunks(read(source))
    if isinstance(target, str | os.PathLike):
        replace_file(target, chunks)
    else:
        target.writelines(chunks)


def project(
    source: FormulaLike, variables: str | Iterable[int] | None = None, *, outputs: str | Iterable[str] = ()
) -> Formula:
    """Count these variables, given as numbers or as "1-8,12", and the bits of the named outputs."""
    return _noting(lambda warn: projecting.project(read(source), variables, _names(outputs), warn))


def simplify(source: FormulaLike) -> Formula:
    """The same count from a smaller formula, projected on an independent support."""
    return simplifying.simplify(read(source))


def lower(source: FormulaLike) -> Formula:
    """The same count with no XORs."""
    return lowering.lower(read(source))


def embed(source: FormulaLike, code: str, *, form: embedding.Form = "auto", distance: int | None = None) -> Formula:
    """The same count, with the models a code's distance apart. `distance` asserts one for an alist code."""
    require_choice("form", form, embedding.Form)
    formula = read(source)
    chosen = choose_code(formula)[0] if code == "auto" else find_code(code, len(formula.counted), distance)
    return embedding.embed(formula, chosen, form) if chosen else formula


def distance(
    source: FormulaLike, *, at_least: int | None = None, timeout: float | None = None
) -> tuple[Formula, DistanceProof]:
    """The formula annotated with the distance that was proved in time, and the proof."""
    require_timeout(timeout)
    if at_least is not None:
        require_whole("at_least", at_least, 1)
    formula = read(source)
    proofs = [proving.known_distance(formula)]
    with suppress(TimeLimitError):
        proofs.append(
            isolated(lambda report: proving.prove_distance(formula, at_least, report), proofs.append, timeout)
        )
    return proving.annotate(formula, proofs[-1]), proofs[-1]


def blast(source: Source, outputs: str | Iterable[str] = ()) -> Formula:
    """Compile an SMT-LIB file. It counts the named outputs, or else the inputs."""
    formula = blasting.blast(read_text(source), name_of(source))
    return project(formula, outputs=names) if (names := _names(outputs)) else formula


def count(
    source: FormulaLike,
    *,
    projection: str | Iterable[int] | None = None,
    progress: Progress | None = None,
    strict: bool = False,
    ignore_weights: bool = False,
    **options: Unpack[CountOptions],
) -> Result:
    """Count the projected models. On a timeout the result has bounds and no estimate.

    `progress` is called with the result so far, each time the bounds may have moved.
    """
    checked, started = Options(**options), time.monotonic()
    formula = read(source, strict=strict, ignore_weights=ignore_weights)
    if projection is not None:
        formula = project(formula, projection)
    return race.count(formula, _less_time_since(checked, started), progress, try_here=True)


def leak(
    source: FormulaLike,
    outputs: str | Iterable[str] = (),
    *,
    public: Mapping[str, int] | None = None,
    max_bits: float | None = None,
    progress: Progress | None = None,
    strict: bool = False,
    ignore_weights: bool = False,
    **options: Unpack[CountOptions],
) -> Leakage:
    """Measure a program in DIMACS or SMT-LIB. `public` fixes inputs on entry; `delta` defaults to 0.01."""
    options.setdefault("delta", leakage.DELTA)
    checked, started = Options(**options), time.monotonic()
    leakage.require_limit(max_bits)
    bindings = list((public or {}).items())
    if not all(isinstance(value, int) for _, value in bindings):
        raise InputError("the values of public inputs must be integers")

    def observed(warn: Warn) -> Formula:
        if is_file(source):
            program = reading.read_program(source, warn, ignore_weights, checked.timeout)
        else:
            program = as_formula(source, warn, ignore_weights)
        return reading.observed(program, _names(outputs), bindings, warn)

    try:
        program = _noting(observed, strict)
    except TimeLimitError:
        return Leakage(replace(Result.unknown(checked), stopped=OUT_OF_TIME), max_bits)
    return leakage.measure(program, _less_time_since(checked, started), max_bits, progress, try_here=True)


def _noting(make: Callable[[Warn], Formula], strict: bool = False) -> Formula:
    warnings: list[str] = []
    formula = make(refuse if strict else warnings.append)
    return replace(formula, warnings=(*formula.warnings, *warnings)) if warnings else formula


def _names(outputs: str | Iterable[str]) -> list[str]:
    return [outputs] if isinstance(outputs, str) else list(outputs)


def _less_time_since(options: Options, started: float) -> Options:
    if options.timeout is None:
        return options
    return replace(options, timeout=max(options.timeout - (time.monotonic() - started), 1e-6))
