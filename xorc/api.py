"""The library's functions. None prints, exits, changes a process-wide setting or runs a solver in its caller.

A source is a Formula, a path, an open file, a list of clauses, or one of python-sat's formulas.
"""

import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any, BinaryIO

from xorc import leakage
from xorc.calls import part_of, plain_number, public, taking
from xorc.codes.catalogue import find_code
from xorc.errors import OUT_OF_TIME, InputError, TimeLimitError, Warn, refuse
from xorc.formula import Formula
from xorc.formula.inputs import FormulaLike, is_file, needs_encoding, weighted
from xorc.formula.sink import replace_file
from xorc.formula.source import Source
from xorc.formula.value import listed
from xorc.formula.writer import dimacs_chunks
from xorc.goals.count import entry
from xorc.leakage import Leakage
from xorc.planning.planner import choose_code
from xorc.process import isolated
from xorc.programs.c.options import COptions, Public
from xorc.programs.reading import read_countable, read_formula, under_assumptions
from xorc.records import replace
from xorc.runtime.options import Options, require_choice, require_timeout, require_whole
from xorc.runtime.result import Progress, Result
from xorc.transforms import distance as proving
from xorc.transforms import embed as embedding
from xorc.transforms import generate
from xorc.transforms import lower as lowering
from xorc.transforms import project as projecting
from xorc.transforms import simplify as simplifying
from xorc.transforms.assume import Assumptions, collected
from xorc.transforms.distance import DistanceProof
from xorc.transforms.naming import by_literal

_HELPERS_COUNTED = (
    "if one of python-sat's encoders made these clauses, its helper variables are counted too; "
    "give your own variables as projection=, or the constraint itself in the atmosts of a CNFPlus"
)


@public
def read(
    source: FormulaLike, *, strict: bool = False, ignore_weights: bool = False, evidence: Source | None = None
) -> Formula:
    """Doubts about a file go to the formula's `warnings`, or raise InputError if `strict`."""
    return _noting(lambda warn: read_formula(source, warn, ignore_weights, evidence), strict)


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
    source: FormulaLike,
    variables: str | Iterable[int | str] | None = None,
    *,
    outputs: str | Iterable[str] = (),
    named: bool = False,
) -> Formula:
    """Count these variables, given as numbers and names or as "1-8,GPS", and the bits of the named outputs.

    `named` adds every variable whose name is not auxiliary.
    """
    formula, may_grow = read(source), _may_grow(source)
    return _noting(lambda warn: projecting.project(formula, variables, _names(outputs), warn, may_grow, named))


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
    """Compile any file but DIMACS. It counts the named outputs; without any, C's return value or what `count` does."""
    require_timeout(call.timeout)
    outputs, bindings, c = _names(call.outputs), _bindings(call.public), part_of(call, COptions)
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
class Question:
    """The keywords that turn a source into the formula to count or sample."""

    projection: str | Iterable[int | str] | None = None
    weights: Mapping[Any, object] | None = None
    assume: Assumptions | None = None
    evidence: Source | None = None
    strict: bool = False
    ignore_weights: bool = False


@dataclass(frozen=True, kw_only=True)
class _Count(Question, _Counting):
    pass


@taking(_Count)
def count(call: _Count) -> Result:
    """Count the projected models, or sum their weights. On a timeout the result has bounds and no estimate.

    `progress` is called with the result so far, each time the bounds may have moved.
    """
    options, started = part_of(call, Options), time.monotonic()
    try:
        formula = posed(call.source, call, options.reading_timeout, asked=())
    except TimeLimitError:
        return _unread(options)
    return entry.count(formula, options.less_time_since(started), call.progress)


def posed(
    source: FormulaLike,
    call: Question,
    timeout: float | None,
    asked: Sequence[str] | None = None,
    has_rows: bool = False,
) -> Formula:
    """The formula that a call asks about. With `asked`, no names are needed but those and the assumed ones."""
    assumptions = [] if call.assume is None else [collected(call.assume)]

    def countable(warn: Warn) -> Formula:
        if is_file(source):
            wanted = asked if call.projection is None and call.weights is None else None
            return read_countable(source, warn, call.ignore_weights, timeout, call.evidence, assumptions, wanted)
        return read_formula(source, warn, call.ignore_weights, call.evidence)

    formula = _noting(countable, call.strict)
    if call.projection is not None:
        formula = _noting(lambda warn: projecting.project(formula, call.projection, (), warn, _may_grow(source)))
    elif formula.projection is None and _is_encoder_output(source):
        formula = _warned(formula, [_HELPERS_COUNTED])
    if call.weights is not None:
        formula = weighted(formula, by_literal(formula, call.weights))
    return _noting(lambda warn: under_assumptions(formula, assumptions, warn, has_rows), call.strict)


def _may_grow(source: FormulaLike) -> bool:
    """Whether it is bare clauses, which do not say how many variables there are."""
    return not (isinstance(source, Formula) or is_file(source))


def _is_encoder_output(source: FormulaLike) -> bool:
    """python-sat's encoders return a `CNFPlus` that holds only clauses, and `CNF.negate` lists its new variables."""
    return getattr(source, "atmosts", None) == [] or bool(getattr(source, "auxvars", None))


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
    leakage.require_proof(options)
    max_bits = leakage.limit_of(call.max_bits, c)
    outputs, bindings = _names(call.outputs), _bindings(call.public)
    remarks: list[str] = []
    warn = refuse if call.strict else remarks.append
    source = read_formula(call.source, warn, call.ignore_weights) if needs_encoding(call.source) else call.source
    reading = source, outputs, bindings, c, warn, call.ignore_weights, options.reading_timeout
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
    names = [outputs] if isinstance(outputs, str) else listed(outputs, "the outputs")
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"the outputs must be names, not {names!r}")
    return names


def _bindings(public: Mapping[str, Public] | None) -> list[tuple[str, Public]]:
    return [(name, plain_number(value)) for name, value in (public or {}).items()]
