"""Read a program in any language, and say what an attacker sees of it."""

from collections.abc import Iterable
from itertools import chain

from xorc.errors import InputError, Warn
from xorc.formula import Formula
from xorc.formula.reader import parse_dimacs
from xorc.formula.source import Source, decode, name_of, read_blocks
from xorc.process import isolated
from xorc.programs.bind import bind
from xorc.programs.blast import blast
from xorc.programs.smtlib import looks_like_smtlib
from xorc.transforms.project import project


def read_program(source: Source, warn: Warn, ignore_weights: bool, timeout: float | None = None) -> Formula:
    """Read DIMACS or SMT-LIB, told by content."""
    blocks, name = read_blocks(source), name_of(source)
    head = b""
    while not head.strip() and (block := next(blocks, None)):
        head += block
    if looks_like_smtlib(head):
        text = decode(b"".join([head, *blocks]))
        return isolated(lambda _: blast(text, name), timeout=timeout)
    return parse_dimacs(chain([head], blocks), name, warn, ignore_weights)


def observed(program: Formula, outputs: Iterable[str], public: Iterable[tuple[str, int]], warn: Warn) -> Formula:
    """The program with its public inputs fixed, projected on what an attacker sees."""
    steps = [step.split()[0] for step in program.passes]
    counts_inputs = "blast" in steps and "project" not in steps
    names = list(outputs)
    if not names and (program.projection is None or counts_inputs):
        raise InputError("name the outputs that an attacker sees, with --output")
    for name, value in public:
        program = bind(program, name, value, warn)
    return project(program, None, names, warn) if names else program
