from typing import Annotated

from typer import Option

from xorc.cli import flags
from xorc.cli.output import emit, warner
from xorc.cli.stopping import time_limit
from xorc.errors import InputError
from xorc.transforms.project import project


def run(
    file: flags.File,
    variables: Annotated[list[str] | None, Option("--vars", metavar="LIST", help="Such as 1-8,12.")] = None,
    outputs: flags.Outputs = None,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
) -> None:
    """Set the counted variables.

    \b
    Example:
      xorc project samples/sparse.cnf --vars 1-8,12
    """
    if not variables and not outputs:
        raise InputError("give --vars or --output")
    with time_limit(timeout):
        formula = flags.load(file, strict, ignore_weights)
        emit(project(formula, ",".join(variables) if variables else None, outputs or (), warner(strict)), out)
