"""Count the projected models, with a proved interval.

Several files give a table, or one JSON object a line. The time limit is for each file.

Example:
  xorc count samples/sparse.cnf --epsilon 0.5 --delta 0.05
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import counter, flags
from xorc.cli.competition import competition_lines
from xorc.cli.output import located, note, say, say_json, table_line
from xorc.cli.stopping import Exit
from xorc.engines.race import count
from xorc.errors import XorcError
from xorc.jobs.digits import brief
from xorc.jobs.options import Options
from xorc.jobs.result import Result

_COLUMNS = ("file", "count", "lower", "upper", "kind", "seconds")


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_file(parser, nargs="+")
    counter.add_flags(parser)


def run(args: Namespace) -> Exit:
    options = counter.options_of(args)
    if len(args.file) > 1:
        return _count_each(args, options)
    result, code = _count(args.file[0], args, options)
    if args.json:
        say_json({"file": args.file[0], **result.as_dict()})
    else:
        say("\n".join(competition_lines(result)))
    return code


def _count(file: str, args: Namespace, options: Options) -> tuple[Result, Exit]:
    return counter.watched(
        lambda: flags.load(file, args), lambda formula, progress: count(formula, options, progress), options
    )


def _count_each(args: Namespace, options: Options) -> Exit:
    widths = [max(map(len, [*args.file, "file"])), 15, 15, 15, 7, 0]
    codes = set()
    if not args.json:
        say(table_line(_COLUMNS, widths))
    for file in args.file:
        try:
            result, code = _count(file, args, options)
            record, cells = result.as_dict(), _cells(result)
        except XorcError as error:
            note(located(str(error)))
            record, cells, code = {"error": str(error)}, ["-", "-", "-", "error", "-"], Exit.BAD_INPUT
        if args.json:
            say_json({"file": file, **record})
        else:
            say(table_line([file, *cells], widths))
        if code in (Exit.INTERRUPTED, Exit.TERMINATED):
            return code
        codes.add(code)
    return Exit.BAD_INPUT if Exit.BAD_INPUT in codes else max(codes)


def _cells(result: Result) -> list[str]:
    counts = ["-" if count is None else brief(count) for count in (result.estimate, result.lower, result.upper)]
    kind = "stopped" if not result.complete else "exact" if result.exact else "approx"
    return [*counts, kind, f"{result.seconds:.2f}"]
