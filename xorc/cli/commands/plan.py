import math
from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from xorc.cli import flags
from xorc.cli.output import emit_file, say, say_json, say_table
from xorc.cli.stopping import time_limit
from xorc.codes.catalogue import find_code
from xorc.counting import planner, plot
from xorc.counting.options import MAX_SLACK, require_between
from xorc.counting.planner import Criterion, Offer, Row, breaks_even, plan_row
from xorc.counting.variance import BoundKind
from xorc.errors import InputError
from xorc.process import isolated
from xorc.transforms.project import parse_spans

_MOST_ROWS = 100_000
_LARGEST = 10**6
_PLOTTED_DISTANCES = (1, 3, 5, 9)

Numbers = list[str] | None


def run(
    file: Annotated[str | None, Argument(metavar="[FILE]", help="Take m, d and s from this formula.")] = None,
    m: Annotated[Numbers, Option("--m", metavar="LIST", help="Hashed variables, such as 32,64 or 30-40.")] = None,
    s: Annotated[Numbers, Option("--s", metavar="LIST", help="XORs.  [default: all that m allows]")] = None,
    d: Annotated[Numbers, Option("--d", metavar="LIST", help="Distances.  [default: 1]")] = None,
    beta: Annotated[float, Option(help="Plan for 2^(s + beta) models.")] = 1.5,
    gamma: Annotated[float, Option(help="The most that the variance may be, over the squared mean.")] = 1.0,
    bound: Annotated[BoundKind, Option(help="The paper's bound, or Johnson's tighter one.")] = "paper",
    picture: Annotated[str | None, Option("--plot", metavar="FILE", help="Draw both figures to PNG or SVG.")] = None,
    spec: Annotated[str, Option("--code", metavar="SPEC", help="The code to plot.")] = "ldpc155",
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
    as_json: flags.Json = False,
) -> None:
    """Show XOR densities and lengths, and whether a code pays.

    \b
    Example:
      xorc plan --m 50 --s 13,20 --d 1,5,20 --beta 2 --gamma 0.8
    """
    require_between("beta", beta, 0, MAX_SLACK)
    require_between("gamma", gamma, 0, math.inf)
    criterion, kind = Criterion(beta, gamma, bound), picture and plot.picture_format(picture)
    ms, ss, ds = _numbers("m", m), _numbers("s", s), _numbers("d", d)
    with time_limit(timeout):
        if file is not None:
            formula = flags.load(file, strict, ignore_weights)
            ms, ds = ms or [max(len(formula.counted), 1)], ds or [formula.least_distance]
            ss = ss or [planner.deciding_rows(isolated(lambda _: planner.estimate_size(formula)).bits, criterion)]
        ms = ms or ([32, 64] if picture else [])
        if not ms:
            raise InputError("give a formula, or --m")
        if picture and kind:
            code = find_code(spec, max(ms))
            emit_file(picture, [plot.draw(ms, ds or _PLOTTED_DISTANCES, code, criterion, kind)])
        if picture and not (ss or as_json):
            return
        ds = ds or [1]
        if sum(len(ss) or each for each in ms) * len(ds) > _MOST_ROWS:
            raise InputError(f"that is more than {_MOST_ROWS} rows; give fewer values of m, s or d")
        rows = [plan_row(m, s, d, criterion) for m in ms for s in ss or range(1, max(int(m - beta), 1) + 1) for d in ds]
        plain = plan_row(ms[0], ss[0], 1, criterion) if file is not None else None
        offers = planner.rank_codes(plain.m, plain.s, criterion) if plain else []
    _print(rows, plain, offers, as_json)


def _print(rows: Sequence[Row], plain: Row | None, offers: Sequence[Offer], as_json: bool) -> None:
    if as_json:
        ranked = [{**offer.row._asdict(), **_terms(offer, plain)} for offer in offers if plain]
        say_json([*(row._asdict() for row in rows), *ranked])
        return
    say_table(
        [
            ("m", "s", "d", "density", "length", "B", ""),
            *((*_cells(row), _figure(row.variance, 3), row.note) for row in rows),
        ]
    )
    if plain:
        say(f"\nA code breaks even if its XORs are no longer than {_figure(plain.length, 2)}, as they are at d=1:")
        head = ("code", "n", "s", "d", "density", "length", "breaks even", "extra XORs", "their literals")
        lines = [
            (
                each.code.name,
                *_cells(each.row),
                "yes" if breaks_even(each, plain) else "no",
                each.extra_xors,
                each.extra_literals,
            )
            for each in offers
        ]
        say_table([head, *lines])


def _terms(offer: Offer, plain: Row) -> dict[str, object]:
    costs = {"extra_xors": offer.extra_xors, "extra_literals": offer.extra_literals}
    return {"code": offer.code.name, "breaks_even": breaks_even(offer, plain), **costs}


def _cells(row: Row) -> tuple[object, ...]:
    return row.m, row.s, row.d, _figure(row.density, 4), _figure(row.length, 2)


def _figure(value: float | None, places: int) -> str:
    return "-" if value is None else f"{value:.{places}f}"


def _numbers(name: str, texts: Numbers) -> list[int]:
    spans = parse_spans(",".join(texts)) if texts else []
    if any(span[0] < 1 or span[-1] > _LARGEST for span in spans):
        raise InputError(f"--{name} takes values from 1 to {_LARGEST}")
    return [number for span in spans for number in span]
