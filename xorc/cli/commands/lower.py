from xorc.cli import flags
from xorc.cli.output import emit
from xorc.cli.stopping import time_limit
from xorc.transforms.lower import lower


def run(
    file: flags.File,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
) -> None:
    """Rewrite XORs as plain clauses, for tools that refuse x lines.

    \b
    Example:
      xorc gen-bch --n 15 --t 2 | xorc lower -
    """
    with time_limit(timeout):
        emit(lower(flags.load(file, strict, ignore_weights)), out)
