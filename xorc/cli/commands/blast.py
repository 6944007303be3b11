from typing import Annotated

from xorc import leakage
from xorc.cli.clock import Clock
from xorc.cli.flags import EvidenceFile, FormulaFlags, Out, Strict
from xorc.cli.live import LiveLine
from xorc.cli.output import emit, say_notes, warner
from xorc.cli.program import ProgramFlags, say_note
from xorc.errors import InputError
from xorc.flag import Operand
from xorc.programs.c.options import COptions
from xorc.runtime.options import Timeout


def blast(
    files: Annotated[list[str], Operand("C files, or one in any other format; - for standard input", "FILE")],
    flags: ProgramFlags,
    out: Out = None,
    timeout: Timeout = None,
    strict: Strict = False,
    evidence: EvidenceFile = None,
) -> None:
    """The result counts the named outputs. Without any, it counts C's return value, or what `count` does."""
    described = flags.parsed()
    if evidence is not None and (files[1:] or flags != ProgramFlags(c=COptions())):
        raise InputError("--evidence goes with one UAI file, and with no flag for programs")
    with Clock(timeout).limit():
        with LiveLine("blast") as line:
            line.show_reading(files[0])
            if evidence is None:
                formula = say_notes(leakage.blast(files, *described, warner(strict), note=say_note))
            else:
                formula = FormulaFlags(strict=strict, evidence=evidence).read(files[0])
        emit(formula, out)
