from xorc.cli.clock import Clock
from xorc.cli.flags import File, Json, Reading
from xorc.cli.live import LiveLine
from xorc.cli.output import say_json, say_table
from xorc.formula import Formula
from xorc.jobs.options import Timeout


def info(file: File, reading: Reading, timeout: Timeout = None, json: Json = False) -> None:
    with LiveLine("info") as line:
        formula = Clock(timeout).read(file, reading, line)
    sizes = {
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "xors": len(formula.xors),
        "projection": len(formula.counted),
    }
    symbols = {symbol.name: len(symbol.bits) for symbol in sorted(formula.symbols, key=lambda each: each.name)}
    if json:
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
