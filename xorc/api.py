"""The library's functions. None prints, exits, changes a process-wide setting or runs a solver in its caller.

A source is a Formula, a path, an open file, a list of clauses, or python-sat's CNF.
"""

import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, BinaryIO

from xorc import leakage
from xorc.calls import part_of, public, taking
from xorc.codes.catalogue import find_code
from xorc.errors import OUT_OF_TIME, TimeLimitError, Warn, refuse
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike, as_formula, is_file, weighted
from xorc.formula.sink import replace_file
from xorc.formula.source import Source
from xorc.formula.writer import dimacs_chunks
from xorc.goals.count import entry
from xorc.leakage import Leakage
from xorc.planning.planner import choose_code
from xorc.process import isolated
from xorc.programs.c.options import COptions, Public
from xorc.programs.reading import read_countable
from xorc.runtime.options import Options, require_choice, require_timeout, require_whole
from xorc.runtime.result import Progress, Result
from xorc.transforms import assume as assuming
from xorc.transforms import distance as proving
from xorc.transforms import embed as embedding
from xorc.transforms import generate
from xorc.transforms import lower as lowering
from xorc.transforms import project as projecting
from xorc.transforms import simplify as simplifying
from xorc.transforms.distance import DistanceProof

if TYPE_CHECKING:
    from xorc.sampling import SampleCall


@public
def read(source: FormulaLike, *, strict: bool = False, ignore_weights: bool = False) -> Formula:
    """Doubts about a file go to the formula's `warnings`, or raise InputError if `strict`."""
    return _noting(lambda warn: as_formula(source, warn, ignore_weights), strict)


@public
def write(source: FormulaLike, target: str | os.PathLike[str] | BinaryIO) -> None:
    """Write DIMACS to a binary file, or to a path, which is replaced atomically."""
    chunks = dimacs_chunks(read(source))
    if isinstance(target, str | os.PathLike):
        replace_file(target, chunks)
    else:
        target.writelines(chunks)


@public
def project(
    source: FormulaLike, variables: str | Iterable[int] | None = None, *, outputs: str | Iterable[str] = ()
) -> Formula:
    """Count these variables, given as numbers or as "1-8,12", and the bits of the named outputs."""
    return _noting(lambda warn: projecting.project(read(source), variables, _names(outputs), warn))


@public
def simplify(source: FormulaLike) -> Formula:
    """The same count from a smaller formula, projected on an independent support."""
    formula = read(source)
    return isolated(lambda _: simplifying.simplify(formula))


@public
def lower(source: FormulaLike) -> Formula:
    """The same count with no XORs."""
    return lowering.lower(read(source))


@public
def embed(source: FormulaLike, code: str, *, form: embedding.Form = "auto", distance: int | None = None) -> Formula:
    """The same count, with the models a code's distance apart. `distance` asserts one for an alist code."""
    require_choice("form", form, embedding.Form)
    formula = read(source)
    if code == "auto":
        chosen = isolated(lambda _: choose_code(formula)[0])
    else:
        chosen = find_code(code, len(formula.counted), distance)
    return embedding.embed(formula, chosen, form) if chosen else formula


@public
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


@public
def gen_bch(n: int, t: int | None = None, k: int | None = None, *, cnf: bool = False) -> Formula:
    """The words of the BCH code of length n that corrects t errors, or has 2^k words. `cnf` leaves no XORs."""
    return generate.gen_bch(n, t, k, cnf=cnf)


@dataclass(frozen=True)
class _Blast(COptions):
    source: Source | Sequence[Source]
    outputs: str | Iterable[str] = ()
    _: KW_ONLY
    public: Mapping[str, Public] | None = None
    strict: bool = False
    timeout: float | None = None


@taking(_Blast)
def blast(call: _Blast) -> Formula:
    """Compile a C or SMT-LIB file. It counts the named outputs; without any, C's return value or SMT-LIB's inputs."""
    require_timeout(call.timeout)
    outputs, bindings, c = _names(call.outputs), (call.public or {}).items(), part_of(call, COptions)
    remarks: list[str] = []
    warn = refuse if call.strict else remarks.append
    return _warned(leakage.blast(call.source, outputs, bindings, c, warn, call.timeout, note=remarks.append), remarks)


@dataclass(frozen=True)
class _Counting(Options):
    source: FormulaLike
    _: KW_ONLY
    progress: Progress | None = None
    strict: bool = False
    ignore_weights: bool = False


@dataclass(frozen=True, kw_only=True)
class _Count(_Counting):
    projection: str | Iterable[int] | None = None
    weights: Mapping[int, object] | None = None
    assume: str | Iterable[int | str] | None = None


@taking(_Count)
def count(call: _Count) -> Result:
    """Count the projected models, or sum their weights. On a timeout the result has bounds and no estimate.

    `progress` is called with the result so far, each time the bounds may have moved.
    """
    options, started = part_of(call, Options), time.monotonic()
    try:
        formula = posed(call, options.reading_timeout)
    except TimeLimitError:
        return _unread(options)
    return entry.count(formula, options.less_time_since(started), call.progress)


def posed(call: "_Count | SampleCall", timeout: float | None) -> Formula:
    """The formula that a call asks about, with its projection, weights and assumptions."""

    def countable(warn: Warn) -> Formula:
        if is_file(call.source):
            return read_countable(call.source, warn, call.ignore_weights, timeout)
        return as_formula(call.source, warn, call.ignore_weights)

    formula = _noting(countable, call.strict)
    if call.projection is not None:
        formula = project(formula, call.projection)
    if call.weights is not None:
        formula = weighted(formula, call.weights)
    return formula if call.assume is None else assuming.assume(formula, call.assume)


@dataclass(frozen=True)
class _Leak(_Counting, COptions):
    source: FormulaLike | Sequence[Source]  # type: ignore[assignment]
    outputs: str | Iterable[str] = ()
    _: KW_ONLY
    public: Mapping[str, Public] | None = None
    max_bits: float | None = None
    delta: float = leakage.DELTA


@taking(_Leak)
def leak(call: _Leak) -> Leakage:
    """Measure a program in C, SMT-LIB or DIMACS, or a list of C files. `public` fixes inputs on entry."""
    options, c, started = part_of(call, Options), part_of(call, COptions), time.monotonic()
    max_bits = leakage.limit_of(call.max_bits, c)
    outputs, bindings = _names(call.outputs), (call.public or {}).items()
    remarks: list[str] = []
    warn = refuse if call.strict else remarks.append
    reading = call.source, outputs, bindings, c, warn, call.ignore_weights, options.reading_timeout
    try:
        program = leakage.prepare(*reading, max_bits=max_bits, note=remarks.append)
    except TimeLimitError:
        return Leakage(_unread(options), max_bits)
    leak = leakage.measure(program, options.less_time_since(started), max_bits, call.progress)
    return replace(leak, outputs=replace(leak.outputs, warnings=(*remarks, *leak.outputs.warnings)))


def _unread(options: Options) -> Result:
    return replace(Result.unknown(options), stopped=OUT_OF_TIME)


def _noting(make: Callable[[Warn], Formula], strict: bool = False) -> Formula:
    warnings: list[str] = []
    return _warned(make(refuse if strict else warnings.append), warnings)


def _warned(formula: Formula, warnings: list[str]) -> Formula:
    return replace(formula, warnings=(*formula.warnings, *warnings)) if warnings else formula


def _names(outputs: str | Iterable[str]) -> list[str]:
    return [outputs] if isinstance(outputs, str) else list(outputs)
