"""Compile SMT-LIB bit-vectors to DIMACS with a symbol map.

The result counts the named outputs, or else the declared constants.

Example:
  xorc blast samples/leakage/popcount.smt2 --output out
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import emit, warner
from xorc.cli.stopping import time_limit
from xorc.formula.source import name_of, read_text
from xorc.process import isolated
from xorc.programs.blast import blast
from xorc.transforms.project import project


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_file(parser, "an SMT-LIB 2 file")
    flags.add_outputs(parser)
    flags.add_out(parser)
    flags.add_timeout(parser)


def run(args: Namespace) -> None:
    with time_limit(args.timeout):
        text = read_text(args.file)
        formula = isolated(lambda _: blast(text, name_of(args.file)))
        emit(project(formula, None, args.outputs, warner(strict=False)) if args.outputs else formula, args.out)
