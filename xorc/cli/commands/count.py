from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Context

from xorc.cli import counter, flags
from xorc.cli.competition import competition_lines
from xorc.cli.output import located, note, say, say_json, table_line
from xorc.cli.stopping import Exit
from xorc.counting.digits import brief
from xorc.counting.options import Options
from xorc.counting.race import count
from xorc.counting.result import Result
from xorc.errors import XorcError

_COLUMNS = ("file", "count", "lower", "upper", "kind", "seconds")


def run(
    context: Context,
    files: Annotated[list[str], Argument(metavar="FILE...", help="DIMACS files, or - for standard input.")],
    engine: counter.Engine = Options.engine,
    epsilon: counter.Epsilon = Options.epsilon,
    delta: counter.Delta = Options.delta,
    alpha: counter.Alpha = Options.alpha,
    beta: counter.Beta = Options.beta,
    bound: counter.Bound = Options.bound,
    distance: counter.Distance = None,
    hash_over: counter.HashOver = Options.hash_over,
    seed: counter.Seed = Options.seed,
    jobs: counter.Jobs = None,
    scheduler: counter.Scheduler = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
    as_json: flags.Json = False,
) -> None:
    """Count the projected models, with a proved interval.

    Several files give a table, or one JSON object a line. The time limit is for each file.

    \b
    Example:
      xorc count samples/sparse.cnf --epsilon 0.5 --delta 0.05
    """
    options = counter.options_of(context.params)

    def count_file(file: str) -> tuple[Result, Exit]:
        return counter.watched(
            lambda: flags.load(file, strict, ignore_weights),
            lambda formula, progress: count(formula, options, progress),
            options,
            timeout,
        )

    if len(files) == 1:
        result, code = count_file(files[0])
        if as_json:
            say_json({"file": files[0], **result.as_dict()})
        else:
            say("\n".join(competition_lines(result)))
        raise SystemExit(code)

    widths = [max(map(len, [*files, "file"])), 15, 15, 15, 7, 0]
    codes = set()
    if not as_json:
        say(table_line(_COLUMNS, widths))
    for file in files:
        try:
            result, code = count_file(file)
            record, cells = result.as_dict(), _cells(result)
        except XorcError as error:
            note(located(str(error)))
            record, cells, code = {"error": str(error)}, ["-", "-", "-", "error", "-"], Exit.BAD_INPUT
        if as_json:
            say_json({"file": file, **record})
        else:
            say(table_line([file, *cells], widths))
        if code in (Exit.INTERRUPTED, Exit.TERMINATED):
            raise SystemExit(code)
        codes.add(code)
    raise SystemExit(Exit.BAD_INPUT if Exit.BAD_INPUT in codes else max(codes))


def _cells(result: Result) -> Sequence[str]:
    counts = ["-" if count is None else brief(count) for count in (result.estimate, result.lower, result.upper)]
    kind = "stopped" if not result.complete else "exact" if result.exact else "approx"
    return [*counts, kind, f"{result.seconds:.2f}"]
