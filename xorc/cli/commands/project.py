"""Set the counted variables.

Example:
  xorc project samples/sparse.cnf --vars 1-8,12
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import warner
from xorc.errors import InputError
from xorc.transforms.project import project


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--vars", metavar="LIST", action="append", help="numbers and ranges, such as 1-8,12")
    flags.add_outputs(parser)
    flags.add_pass(parser)


def run(args: Namespace) -> None:
    if not args.vars and not args.outputs:
        raise InputError("give --vars or --output")
    variables = args.vars and ",".join(args.vars)
    flags.run_pass(args, lambda formula: project(formula, variables, args.outputs, warner(args.strict)))
