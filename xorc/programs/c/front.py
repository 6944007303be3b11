"""From the text of a C program to a Formula that counts what an attacker sees."""

import time
from collections.abc import Sequence

from xorc.errors import InputError, Warn, require_extra
from xorc.formula import Formula
from xorc.process import deadline_after, isolated
from xorc.programs.c.compiler import Compiler
from xorc.programs.c.entry import find_entry
from xorc.programs.c.findings import Finding
from xorc.programs.c.options import COptions, Public


def read_c(
    text: bytes,
    file: str,
    outputs: Sequence[str],
    public: Sequence[tuple[str, Public]],
    options: COptions,
    warn: Warn,
    timeout: float | None,
    for_leak: bool,
) -> tuple[Formula, tuple[Finding, ...]]:
    """The compiler is our own child, not the translator's, so that stopping us always stops it."""
    require_extra("z3", "c")
    if not text.strip():
        raise InputError(f"{file}:1: the file is empty")
    deadline = deadline_after(timeout)
    entry = find_entry(Compiler(text, file, options, deadline), file, options)

    def work(_: object) -> tuple[Formula, tuple[Finding, ...], list[str]]:
        from xorc.programs.c.translate import translate

        return translate(entry, outputs, public, options, for_leak)

    formula, findings, warnings = isolated(work, timeout=deadline and deadline - time.monotonic())
    for warning in warnings:
        warn(warning)
    return formula, findings
