"""Shrink a formula and its projection, keeping the count.

Example:
  xorc simplify samples/queens.cnf
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.process import isolated
from xorc.transforms.simplify import simplify


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_pass(parser)


def run(args: Namespace) -> None:
    flags.run_pass(args, lambda formula: isolated(lambda _: simplify(formula)))
