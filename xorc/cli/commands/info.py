"""Show a formula's sizes, distance, passes and symbols.

Example:
  xorc info samples/queens.cnf
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import say_json, say_table
from xorc.cli.stopping import time_limit
from xorc.formula import Formula


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_file(parser)
    flags.add_timeout(parser)
    flags.add_reading(parser)
    flags.add_json(parser)


def run(args: Namespace) -> None:
    with time_limit(args.timeout):
        formula = flags.load(args.file, args)
    sizes = {
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "xors": len(formula.xors),
        "projection": len(formula.counted),
    }
    symbols = {symbol.name: len(symbol.bits) for symbol in sorted(formula.symbols, key=lambda each: each.name)}
    if args.json:
        distance = formula.distance
        claim = {"distance_by": distance and distance.by, "distance_assumed": bool(distance and distance.assumed)}
        say_json({**sizes, "distance": formula.least_distance, **claim, "passes": formula.passes, "symbols": symbols})
    else:
        passes = [("pass", step) for step in formula.passes]
        named = [("symbol", f"{name}, {bits} bit{'s' * (bits != 1)}") for name, bits in symbols.items()]
        say_table([*sizes.items(), ("distance", _distance(formula)), *passes, *named])


def _distance(formula: Formula) -> str:
    if formula.distance is None:
        return "1 (none annotated)"
    value, by, assumed = formula.distance
    return f"{value} ({'assumed, ' * assumed}by {by})"
