from collections.abc import Iterator

from xorc.cli.clock import Clock
from xorc.cli.flags import File, FormulaFlags, Json
from xorc.cli.live import LiveLine
from xorc.cli.output import say_json, say_table
from xorc.formula import Formula
from xorc.formula.names import shown_name
from xorc.formula.rationals import format_rational
from xorc.runtime.options import Timeout

_LONGEST_MULTIPLIER = 40


def info(file: File, reading: FormulaFlags, timeout: Timeout = None, json: Json = False) -> None:
    with LiveLine("info") as line:
        formula = Clock(timeout).read(file, reading, line)
    if json:
        say_json(_record(formula))
    else:
        say_table(list(_rows(formula)))


def _record(formula: Formula) -> dict[str, object]:
    distance = formula.distance
    return {
        **_sizes(formula),
        "distance": formula.least_distance,
        "distance_by": distance and distance.by,
        "distance_assumed": bool(distance and distance.assumed),
        "passes": formula.passes,
        "symbols": _widths(formula),
        "weighted": formula.weights is not None,
        "weights": len(formula.weights or ()),
        "multiplier": format_rational(formula.multiplier),
        "names": {name.text: name.literal for name in formula.names},
    }


def _rows(formula: Formula) -> Iterator[tuple[str, object]]:
    yield from _sizes(formula).items()
    if formula.weights is not None:
        yield "weights", f"on {_some(len(formula.weights), 'variable')}"
    if formula.multiplier != 1:
        text = format_rational(formula.multiplier)
        yield "multiplier", text if len(text) <= _LONGEST_MULTIPLIER else f"{text[:_LONGEST_MULTIPLIER]}..."
    if formula.names:
        yield "names", len(formula.names)
    yield "distance", _distance(formula)
    for step in formula.passes:
        yield "pass", " ".join(map(shown_name, step.split()))
    for name, bits in _widths(formula).items():
        yield "symbol", f"{shown_name(name)}, {_some(bits, 'bit')}"


def _sizes(formula: Formula) -> dict[str, int]:
    return {
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "xors": len(formula.xors),
        "projection": len(formula.counted),
    }


def _widths(formula: Formula) -> dict[str, int]:
    return {symbol.name: len(symbol.bits) for symbol in sorted(formula.symbols, key=lambda each: each.name)}


def _some(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"


def _distance(formula: Formula) -> str:
    if formula.distance is None:
        return "1 (none annotated)"
    value, by, assumed = formula.distance
    return f"{value} ({'assumed, ' * assumed}by {by})"
