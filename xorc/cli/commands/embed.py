"""Embed the models in an error-correcting code, keeping the count.

Example:
  xorc embed --code ldpc155 samples/sparse.cnf
"""

from argparse import ArgumentParser, Namespace
from typing import get_args

from xorc.cli import flags
from xorc.cli.output import note
from xorc.codes.catalogue import find_code
from xorc.codes.linear import LinearCode
from xorc.formula import Formula
from xorc.transforms.embed import Form, embed


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--code", metavar="SPEC", required=True, help="the code; xorc codes lists them")
    parser.add_argument("--form", choices=get_args(Form), default="auto", help="z = yG, Hz = 0, or the shorter")
    flags.add_code_distance(parser)
    flags.add_pass(parser)


def run(args: Namespace) -> None:
    def transform(formula: Formula) -> Formula:
        code = _choose(formula) if args.code == "auto" else find_code(args.code, len(formula.counted), args.distance)
        return embed(formula, code, args.form) if code else formula

    flags.run_pass(args, transform)


def _choose(formula: Formula) -> LinearCode | None:
    from xorc.planning.planner import choose_code
    from xorc.process import isolated

    code, reason = isolated(lambda _: choose_code(formula))
    note(f"xorc: embedding in {code.name}: {reason}" if code else f"xorc: no code pays, so none is used: {reason}")
    return code
