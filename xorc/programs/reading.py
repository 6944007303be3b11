"""Read a source in any format but C, and say what an attacker sees of a program.

Every count starts here, so what DIMACS does not need is imported where it is used.
"""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from xorc.errors import InputError, TimeLimitError, Warn, require_extra
from xorc.formula import Formula
from xorc.formula.reader import parse_dimacs
from xorc.formula.source import Source, decode, name_of, read_blocks
from xorc.records import replace

if TYPE_CHECKING:
    from xorc.transforms.assume import Assumptions

_FIRST_STATEMENT = re.compile(rb"^[ \t]*+[^c\s].*", re.MULTILINE)
_DIMACS_HEADER = re.compile(rb"[ \t]*p[ \t]+w?p?cnf[ \t]")


def read_formula(source: Any, warn: Warn, ignore_weights: bool = False, evidence: Source | None = None) -> Formula:
    """Anything but a program, which must be blasted first. The notes on a file become the formula's `warnings`."""
    from xorc.formula.inputs import as_formula, is_file, needs_encoding

    if is_file(source):
        file = _InputFile(source, warn, ignore_weights, evidence=evidence)
        return file.as_model() or file.as_dimacs()
    if evidence is not None:
        raise InputError("evidence goes with a file in the UAI format; for anything else, use assume")
    if not needs_encoding(source):
        return as_formula(source, warn, ignore_weights)
    from xorc.formats import python_sat

    return python_sat.read(source, warn, ignore_weights)


def read_countable(
    source: Source,
    warn: Warn,
    ignore_weights: bool,
    timeout: float | None = None,
    evidence: Source | None = None,
    assumptions: Sequence[Assumptions] = (),
    asked: Sequence[str] | None = None,
) -> Formula:
    """SMT-LIB counts its declared projection, or else its inputs. The names in `assumptions` get variables.

    So do those that are `asked` for. Unless that is None, a network may lose the others.
    """
    file, wanted = _InputFile(source, warn, ignore_weights, timeout, evidence), [*(asked or ())]
    for each in assumptions:
        from xorc.transforms.naming import mentioned_in

        wanted += mentioned_in(each, "assume")
    model = file.as_model(None if asked is None or ignore_weights else wanted)
    return model or (file.as_smtlib(assumed=wanted) if file.is_smtlib else file.as_dimacs())


def read_program(
    source: Source,
    warn: Warn,
    ignore_weights: bool,
    timeout: float | None = None,
    outputs: Sequence[str] = (),
    public: Sequence[str] = (),
) -> Formula:
    """Given the names that `observed` will get, no other definition of SMT-LIB is blasted."""
    file = _InputFile(source, warn, ignore_weights, timeout)
    return file.as_model() or (file.as_smtlib(outputs, public) if file.is_smtlib else file.as_dimacs())


def read_smtlib(
    source: Source, warn: Warn, outputs: Sequence[str] = (), public: Sequence[str] = (), timeout: float | None = None
) -> Formula:
    """For `blast`, whose result is kept. Of SMT-LIB it has every definition, or those that the outputs need."""
    file = _InputFile(source, warn, False, timeout)
    return file.as_model() or file.as_smtlib(outputs, public, lean=False)


def under_assumptions(formula: Formula, assumptions: Sequence[Assumptions], warn: Warn, has_rows: bool) -> Formula:
    """The formula to ask about. A circuit gets a note if its outputs are neither assumed nor rows of a table."""
    asked = formula
    for each in assumptions:
        from xorc.transforms.assume import assume

        asked = assume(asked, each, warn)
    is_circuit = formula.names and formula.symbols and formula.passes[-1:] == ("blast",)
    if is_circuit and not has_rows:
        from xorc.formula.names import is_input

        outputs = set[int]().union(*(symbol.variables for symbol in formula.symbols if not is_input(symbol)))
        if outputs and outputs.isdisjoint(map(abs, asked.clauses.flat[len(formula.clauses.flat) :])):
            note = "no output of the circuit is assumed, so its outputs restrict nothing; name one with --assume"
            return replace(asked, warnings=(*asked.warnings, note))
    return asked


def observed(
    program: Formula,
    outputs: Iterable[str],
    public: Iterable[tuple[str, int]],
    warn: Warn,
    timeout: float | None = None,
) -> Formula:
    """The program with its public inputs fixed, projected on what an attacker sees."""
    from xorc.programs.bind import bind
    from xorc.transforms.project import project

    steps = [step.split()[0] for step in program.passes]
    names, bindings = list(outputs), list(public)
    # Once projected, a formula counts its outputs, even if `simplify` has since removed every other variable.
    if not names and "project" not in steps and (program.projection is None or "blast" in steps):
        raise InputError("name the outputs that an attacker sees, with --output")
    bound = _apart(lambda warn: bind(program, bindings, names, warn), warn, timeout) if bindings else program
    return project(bound, None, names, warn) if names else bound


class _InputFile:
    """A file whose start has been read, to tell its format. Standard input can be read only once."""

    def __init__(
        self,
        source: Source,
        warn: Warn,
        ignore_weights: bool,
        timeout: float | None = None,
        evidence: Source | None = None,
    ) -> None:
        self._name, self._warn, self._ignore_weights = name_of(source), warn, ignore_weights
        self._timeout, self._evidence = timeout, evidence
        blocks, start, statement = read_blocks(source), [], None
        while not statement and (block := next(blocks, None)):
            start.append(block)
            statement = _FIRST_STATEMENT.search(block)
        start += islice(blocks, 1)  # a last line with no line end is a block of its own
        self._head, self._blocks = b"".join(start), chain(start, blocks)
        self._is_dimacs = bool(statement and _DIMACS_HEADER.match(statement[0]))
        self.is_smtlib = self._head.lstrip()[:1] in (b"(", b";")

    def as_model(self, asked: Sequence[str] | None = None) -> Formula | None:
        """None unless the file is in one of the formats of `xorc.formats`."""
        if self._is_dimacs and self._evidence is None:
            return None
        from xorc.formats.document import Document
        from xorc.formats.table import format_of, read_as

        kind, evidence = format_of(self._head), None
        if self._evidence is not None:
            if kind is None or kind.name != "UAI":
                raise InputError(f"{self._name}: --evidence goes with the UAI format, and this is not it; use --assume")
            evidence = Document(name_of(self._evidence), b"".join(read_blocks(self._evidence)), self._warn)
        if kind is None:
            return None
        data = b"".join(self._blocks)

        def work(warn: Warn) -> Formula:
            return read_as(kind, Document(self._name, data, warn, self._ignore_weights, evidence, asked))

        return work(self._warn) if self._timeout is None else _apart(work, self._warn, self._timeout)

    def as_dimacs(self) -> Formula:
        blocks = _within(self._timeout, self._blocks)
        return parse_dimacs(blocks, self._name, self._warn, self._ignore_weights)

    def as_smtlib(
        self, outputs: Sequence[str] = (), public: Sequence[str] = (), lean: bool = True, assumed: Sequence[str] = ()
    ) -> Formula:
        require_extra("z3", "smt")
        text = decode(b"".join(self._blocks))

        def work(warn: Warn) -> Formula:
            from xorc.programs.smt.blast import blast
            from xorc.programs.smt.request import Request

            return blast(text, self._name, Request(outputs, public, lean, self._ignore_weights, assumed), warn)

        return _apart(work, self._warn, self._timeout)


def _within(seconds: float | None, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The library has no alarm, and a file of many weights takes seconds. One of a single block is always read."""
    started = time.monotonic()
    yield next(blocks, b"")
    for block in blocks:
        if seconds is not None and time.monotonic() > started + seconds:
            raise TimeLimitError("the time limit passed")
        yield block


def _apart(work: Callable[[Warn], Formula], warn: Warn, timeout: float | None) -> Formula:
    """Work in a child, since z3 and the solvers take over SIGINT, and cannot be stopped in time."""
    from xorc.process import isolated

    def noting(_: object) -> tuple[Formula, list[str]]:
        warnings: list[str] = []
        return work(warnings.append), warnings

    formula, warnings = isolated(noting, timeout=timeout)
    for warning in warnings:
        warn(warning)
    return formula
