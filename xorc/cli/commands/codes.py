"""List the codes, or describe one.

Example:
  xorc codes ldpc155
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import say_json, say_table
from xorc.cli.stopping import time_limit
from xorc.codes.catalogue import SPECS, find_code
from xorc.transforms.embed import xor_literals


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC", nargs="?", help="describe this code")
    parser.add_argument("--m", type=flags.positive, default=32, help="the message bits, for codes that fit themselves")
    flags.add_code_distance(parser)
    flags.add_timeout(parser)
    flags.add_json(parser)


def run(args: Namespace) -> None:
    rows: dict[str, object] = dict(SPECS)
    if args.spec == "auto":
        rows = {args.spec: SPECS[args.spec]}
    elif args.spec is not None:
        with time_limit(args.timeout):
            code = find_code(args.spec, args.m, args.distance)
        rows = {
            "code": code.name,
            "length": code.length,
            "dimension": code.dimension,
            "distance": code.distance,
            "basis": code.basis,
            "reason": code.reason,
            "check_literals": xor_literals(code, "check", code.dimension),
            "generator_literals": xor_literals(code, "generator", code.dimension),
        }
    if args.json:
        say_json(rows)
    else:
        say_table([(key.replace("_", " "), value) for key, value in rows.items()])
