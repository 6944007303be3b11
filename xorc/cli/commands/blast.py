from typing import Annotated

from typer import Argument

from xorc.cli import flags
from xorc.cli.output import emit, warner
from xorc.cli.stopping import time_limit
from xorc.formula.source import name_of, read_text
from xorc.process import isolated
from xorc.transforms.blast import blast
from xorc.transforms.project import project


def run(
    file: Annotated[str, Argument(metavar="FILE", help="An SMT-LIB 2 file, or - for standard input.")],
    outputs: flags.Outputs = None,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
) -> None:
    """Compile SMT-LIB bit-vectors to DIMACS with a symbol map.

    The result counts the named outputs, or else the declared constants.

    \b
    Example:
      xorc blast samples/leakage/popcount.smt2 --output out
    """
    with time_limit(timeout):
        text = read_text(file)
        formula = isolated(lambda _: blast(text, name_of(file)))
        emit(project(formula, None, outputs, warner(strict=False)) if outputs else formula, out)
