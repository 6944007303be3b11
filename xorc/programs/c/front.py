"""From the text of a C program to a Formula that counts what an attacker sees."""

from collections.abc import Sequence

from xorc.errors import InputError, Warn
from xorc.formula import Formula
from xorc.programs.c.findings import Finding
from xorc.programs.c.options import COptions, Public


def read_c(
    text: str,
    file: str,
    outputs: Sequence[str],
    public: Sequence[tuple[str, Public]],
    options: COptions,
    warn: Warn,
    timeout: float | None,
    explain: bool,
) -> tuple[Formula, tuple[Finding, ...]]:
    raise InputError(f"{file}: C cannot be read yet")
