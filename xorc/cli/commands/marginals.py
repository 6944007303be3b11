from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated

from xorc.arithmetic.digits import Rounding, brief_weight, confidence
from xorc.cli.flags import Assume, FormulaFlags, Json, Values, Verbose
from xorc.cli.live import LiveLine
from xorc.cli.output import note, say_json, say_table, show_turns
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.flag import Flag, Operand
from xorc.formula.names import printable
from xorc.goals.marginals.entry import MarginalRun
from xorc.goals.marginals.options import MarginalOptions
from xorc.goals.marginals.result import Marginal, Marginals
from xorc.goals.marginals.rows import asked_in, labels_of
from xorc.runtime.options import READING_SECONDS

_DIGITS = 4


def marginals(
    file: Annotated[str, Operand("A file in any format but C, or - for standard input", "FILE")],
    options: MarginalOptions,
    reading: FormulaFlags,
    only: Annotated[tuple[str, ...], Flag("Give only these rows, such as 3,NAME,-OTHER", "LIST")] = (),
    assume: Assume = (),
    values: Values = (),
    json: Json = False,
    verbose: Verbose = False,
) -> Exit:
    """There is a row for each name, or with no names for each counted variable. All intervals hold at once."""
    if verbose:
        show_turns()
    run, rows, told = MarginalRun(options), ",".join(only) if only else None, 0
    alarm = None if options.timeout is None else max(options.timeout, READING_SECONDS)
    try:
        with LiveLine("marginals") as line, time_limit(alarm):
            line.show_reading(file)
            formula = reading.read_assuming(file, assume, values, asked_in(rows), has_rows=True)
            told = len(formula.warnings)
            result = run.run(formula, labels_of(formula, rows, reading.warn), bool(only), line.show)
        code = Exit.DONE if result.complete else Exit.STOPPED
    except Stopped as stopped:
        result = run.stopped(stopped.reason)
        code = Exit.DONE if result.complete and stopped.code == Exit.STOPPED else stopped.code
    for warning in result.warnings[told:]:
        note(f"xorc: warning: {warning}")
    if json:
        say_json({"file": file, **result.as_dict()})
    else:
        head = "literal", "probability", "lower", "upper", "name"
        say_table([head, *map(_cells, result.rows)], title="; ".join(_summary(result)))
    return code


def _summary(result: Marginals) -> Iterator[str]:
    core, dead, least = result.rows.count(1), result.rows.count(0), "" if result.has_backbone else "at least "
    yield f"{least}{core} core and {least}{dead} dead of {len(result.rows)}"
    if result.exact:
        yield "exact"
    else:
        yield f"from {result.samples} samples, all intervals hold with probability {confidence(result.delta)}"
    if result.assumed_distance:
        yield f"they rest on the assumed distance {result.assumed_distance}"
    if result.stopped:
        yield f"stopped: {result.stopped}"


def _cells(row: Marginal) -> tuple[object, ...]:
    ends = [_figure(row, "nearest")] * 2 if row.exact else [_figure(row.lower, "down"), _figure(row.upper, "up")]
    return row.literal, _figure(row, "nearest"), *ends, printable(row.name or "")


def _figure(share: float, rounding: Rounding) -> str:
    """Only 1 itself is shown as 1, unless it is an upper end."""
    text = brief_weight(Fraction(share), rounding, _DIGITS)
    return brief_weight(Fraction(share), "down", _DIGITS) if rounding == "nearest" and float(text) == 1 else text
