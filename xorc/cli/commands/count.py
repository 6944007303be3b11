from collections.abc import Callable
from typing import Annotated

from xorc.arithmetic.digits import Rounding, brief, brief_weight
from xorc.cli.competition import competition_lines
from xorc.cli.counter import watched
from xorc.cli.flags import Assume, FormulaFlags, Json, Values, Verbose
from xorc.cli.output import located, note, say, say_json, show_turns, table_line
from xorc.cli.stopping import Exit
from xorc.errors import XorcError
from xorc.flag import Operand
from xorc.goals.count import entry
from xorc.runtime.options import Options
from xorc.runtime.result import Result

_COLUMNS = ("file", "count", "lower", "upper", "kind", "seconds")
_ROUNDINGS: tuple[Rounding, ...] = ("nearest", "down", "up")


def count(
    files: Annotated[list[str], Operand("Files in any format but C, or - for standard input", "FILE")],
    options: Options,
    reading: FormulaFlags,
    assume: Assume = (),
    values: Values = (),
    json: Json = False,
    verbose: Verbose = False,
) -> Exit:
    """Several files give a table, or one JSON object a line. The time limit is for each file."""
    if verbose:
        show_turns()

    def count_one(file: str) -> tuple[Result, Exit]:
        return watched(file, lambda: reading.read_assuming(file, assume, values, asked=()), entry.count, options)

    if len(files) > 1:
        return _count_each(files, count_one, json)
    result, code = count_one(files[0])
    if json:
        say_json({"file": files[0], **result.as_dict()})
    else:
        say("\n".join(competition_lines(result)))
    return code


def _count_each(files: list[str], count_one: Callable[[str], tuple[Result, Exit]], json: bool) -> Exit:
    widths = [max(map(len, [*files, "file"])), 15, 15, 15, 7, 0]
    codes = set()
    if not json:
        say(table_line(_COLUMNS, widths))
    for file in files:
        try:
            result, code = count_one(file)
            record, cells = result.as_dict(), _cells(result)
        except XorcError as error:
            note(located(str(error)))
            record, cells, code = {"error": str(error)}, ["-", "-", "-", "error", "-"], Exit.BAD_INPUT
        if json:
            say_json({"file": file, **record})
        else:
            say(table_line([file, *cells], widths))
        if code in (Exit.INTERRUPTED, Exit.TERMINATED):
            return code
        codes.add(code)
    return Exit.BAD_INPUT if Exit.BAD_INPUT in codes else max(codes)


def _cells(result: Result) -> list[str]:
    show = brief_weight if result.weighted else brief
    counts = [
        "-" if count is None else show(count, rounding)
        for count, rounding in zip((result.estimate, result.lower, result.upper), _ROUNDINGS)
    ]
    kind = "stopped" if not result.complete else "exact" if result.exact else "approx"
    return [*counts, kind, f"{result.seconds:.2f}"]
