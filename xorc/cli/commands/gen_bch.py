from typing import Annotated

from typer import Option

from xorc.cli import flags
from xorc.cli.output import emit
from xorc.cli.stopping import time_limit
from xorc.transforms.generate import gen_bch


def run(
    n: Annotated[int, Option("--n", help="The length: 2^q - 1, up to 1023.")],
    t: Annotated[int | None, Option("--t", help="The errors to correct; the distance is 2t + 1 or more.")] = None,
    k: Annotated[int | None, Option("--k", help="In place of --t: the dimension, for 2^k models.")] = None,
    cnf: Annotated[bool, Option("--cnf", help="Write plain clauses, not XORs.")] = False,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
) -> None:
    """Write a formula whose models are the words of a BCH code.

    \b
    Example:
      xorc gen-bch --n 31 --t 3
    """
    with time_limit(timeout):
        emit(gen_bch(n, t, k, cnf=cnf), out)
