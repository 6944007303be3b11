from typing import Annotated

from xorc import leakage
from xorc.cli.clock import Clock
from xorc.cli.flags import Out, Strict
from xorc.cli.live import LiveLine
from xorc.cli.output import emit, warner
from xorc.cli.program import ProgramFlags, say_note
from xorc.flag import Operand
from xorc.runtime.options import Timeout


def blast(
    files: Annotated[list[str], Operand("C files, or one in SMT-LIB 2; - for standard input", "FILE")],
    flags: ProgramFlags,
    out: Out = None,
    timeout: Timeout = None,
    strict: Strict = False,
) -> None:
    """The result counts the named outputs. Without any, it counts C's return value, or SMT-LIB's inputs."""
    described = flags.parsed()
    with Clock(timeout).limit():
        with LiveLine("blast") as line:
            line.show_reading(files[0])
            formula = leakage.blast(files, *described, warner(strict), note=say_note)
        emit(formula, out)
