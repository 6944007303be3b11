from typing import Annotated

from xorc.cli.clock import Clock
from xorc.cli.flags import Out, Outputs
from xorc.cli.output import emit, warner
from xorc.flag import Operand
from xorc.formula.source import name_of, read_text
from xorc.jobs.options import Timeout
from xorc.process import isolated
from xorc.programs import blast as blasting
from xorc.transforms.project import project


def blast(
    file: Annotated[str, Operand("An SMT-LIB 2 file, or - for standard input", "FILE")],
    outputs: Outputs = (),
    out: Out = None,
    timeout: Timeout = None,
) -> None:
    """The result counts the named outputs, or else the declared constants."""
    with Clock(timeout).limit():
        text = read_text(file)
        formula = isolated(lambda _: blasting.blast(text, name_of(file)))
        emit(project(formula, None, outputs, warner(strict=False)) if outputs else formula, out)
