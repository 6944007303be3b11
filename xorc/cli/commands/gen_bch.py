"""Write a formula whose models are the words of a BCH code.

Example:
  xorc gen-bch --n 31 --t 3
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import emit
from xorc.cli.stopping import time_limit
from xorc.transforms.generate import gen_bch


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--n", type=int, required=True, help="the length: 2^q - 1, up to 1023")
    parser.add_argument("--t", type=int, help="the errors to correct; the distance is 2t + 1 or more")
    parser.add_argument("--k", type=int, help="in place of --t: the dimension, for 2^k models")
    parser.add_argument("--cnf", action="store_true", help="write plain clauses, not XORs")
    flags.add_out(parser)
    flags.add_timeout(parser)


def run(args: Namespace) -> None:
    with time_limit(args.timeout):
        emit(gen_bch(args.n, args.t, args.k, cnf=args.cnf), args.out)
