from typing import Annotated

from xorc.cli.clock import Clock
from xorc.cli.flags import Out
from xorc.cli.output import emit
from xorc.flag import Flag
from xorc.runtime.options import Timeout
from xorc.transforms import generate


def gen_bch(
    n: Annotated[int, Flag("The length: 2^q - 1, up to 1023", "N")],
    t: Annotated[int | None, Flag("The errors to correct; the distance is 2t + 1 or more", "T")] = None,
    k: Annotated[int | None, Flag("In place of --t: the dimension, for 2^k models", "K")] = None,
    cnf: Annotated[bool, Flag("Write plain clauses, not XORs")] = False,
    out: Out = None,
    timeout: Timeout = None,
) -> None:
    with Clock(timeout).limit():
        emit(generate.gen_bch(n, t, k, cnf=cnf), out)
