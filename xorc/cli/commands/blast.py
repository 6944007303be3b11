from typing import Annotated

from xorc import leakage
from xorc.cli.clock import Clock
from xorc.cli.flags import Out, Strict
from xorc.cli.live import LiveLine
from xorc.cli.output import emit, warner
from xorc.cli.program import ProgramFlags
from xorc.flag import Operand
from xorc.jobs.options import Timeout


def blast(
    file: Annotated[str, Operand("A C or SMT-LIB 2 file, or - for standard input", "FILE")],
    flags: ProgramFlags,
    out: Out = None,
    timeout: Timeout = None,
    strict: Strict = False,
) -> None:
    """The result counts the named outputs. Without any, it counts C's return value, or SMT-LIB's inputs."""
    described = flags.parsed()
    with Clock(timeout).limit():
        with LiveLine("blast") as line:
            line.show_reading(file)
            formula = leakage.blast(file, *described, warner(strict))
        emit(formula, out)
