from xorc.cli import flags
from xorc.cli.output import emit
from xorc.cli.stopping import time_limit
from xorc.process import isolated
from xorc.transforms.simplify import simplify


def run(
    file: flags.File,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
) -> None:
    """Shrink a formula and its projection, keeping the count.

    \b
    Example:
      xorc simplify samples/queens.cnf
    """
    with time_limit(timeout):
        formula = flags.load(file, strict, ignore_weights)
        emit(isolated(lambda _: simplify(formula)), out)
