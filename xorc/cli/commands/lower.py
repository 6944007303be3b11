"""Rewrite XORs as plain clauses, for tools that refuse x lines.

Example:
  xorc lower samples/parity.cnf
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.transforms.lower import lower


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_pass(parser)


def run(args: Namespace) -> None:
    flags.run_pass(args, lower)
