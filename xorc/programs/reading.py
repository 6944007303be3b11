"""Read DIMACS or SMT-LIB, and say what an attacker sees of a program.

Every count starts here, so what only programs need is imported where it is used.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from xorc.errors import InputError, TimeLimitError, Warn, require_extra
from xorc.formula import Formula
from xorc.formula.reader import parse_dimacs
from xorc.formula.source import Source, decode, name_of, read_blocks
from xorc.process import deadline_after, isolated


def read_countable(source: Source, warn: Warn, ignore_weights: bool, timeout: float | None = None) -> Formula:
    """DIMACS or SMT-LIB, told by content. SMT-LIB counts its declared projection, or else its inputs."""
    return read_program(source, warn, ignore_weights, timeout, outputs=())


def read_program(
    source: Source,
    warn: Warn,
    ignore_weights: bool,
    timeout: float | None = None,
    outputs: Sequence[str] | None = None,
    public: Sequence[str] = (),
) -> Formula:
    """DIMACS or SMT-LIB, told by content. Given the names that `observed` will get, no other definition is blasted."""
    blocks, name = read_blocks(source), name_of(source)
    head = b""
    while not head.strip() and (block := next(blocks, None)):
        head += block
    blocks = chain([head], blocks)
    if head.lstrip()[:1] not in (b"(", b";"):
        return parse_dimacs(_until(deadline_after(timeout), blocks), name, warn, ignore_weights)
    return _blasted(blocks, name, warn, timeout, outputs or (), public, outputs is not None, ignore_weights)


def read_smtlib(
    source: Source, warn: Warn, outputs: Sequence[str] = (), public: Sequence[str] = (), timeout: float | None = None
) -> Formula:
    """For a file that is to be kept: it has every definition, or those that the outputs and assertions use."""
    return _blasted(read_blocks(source), name_of(source), warn, timeout, outputs, public, False, False)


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


def _until(deadline: float | None, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The library has no alarm, and a file of many weights takes seconds. One of a single block is always read."""
    yield next(blocks)
    for block in blocks:
        if deadline is not None and time.monotonic() > deadline:
            raise TimeLimitError("the time limit passed")
        yield block


def _blasted(
    blocks: Iterator[bytes],
    name: str,
    warn: Warn,
    timeout: float | None,
    outputs: Sequence[str],
    public: Sequence[str],
    lean: bool,
    ignore_weights: bool,
) -> Formula:
    require_extra("z3", "smt")
    text = decode(b"".join(blocks))

    def work(warn: Warn) -> Formula:
        from xorc.programs.smt.blast import blast
        from xorc.programs.smt.request import Request

        return blast(text, name, Request(outputs, public, lean, ignore_weights), warn)

    return _apart(work, warn, timeout)


def _apart(work: Callable[[Warn], Formula], warn: Warn, timeout: float | None) -> Formula:
    """Work in a child, since z3 and the solvers take over SIGINT, and cannot be stopped in time."""

    def noting(_: object) -> tuple[Formula, list[str]]:
        warnings: list[str] = []
        return work(warnings.append), warnings

    formula, warnings = isolated(noting, timeout=timeout)
    for warning in warnings:
        warn(warning)
    return formula
