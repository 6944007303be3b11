"""Show XOR densities and lengths, and whether a code pays.

Given a formula, it reads m and d, estimates s, and ranks the codes.

Example:
  xorc plan --m 50 --s 13,20 --d 1,5,20 --beta 2 --gamma 0.8
"""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import get_args

from xorc.cli import flags
from xorc.cli.output import emit_file, say, say_json, say_table
from xorc.cli.stopping import time_limit
from xorc.codes.catalogue import find_code
from xorc.errors import InputError
from xorc.jobs.options import MAX_SLACK, require_between
from xorc.planning import planner, plot
from xorc.planning.planner import Criterion, Offer, Row, breaks_even, plan_row
from xorc.process import isolated
from xorc.theory.variance import BoundKind
from xorc.transforms.project import parse_spans

_MOST_ROWS = 100_000
_LARGEST = 10**6
_PLOTTED_SIZES = [32, 64]
_PLOTTED_DISTANCES = (1, 3, 5, 9)


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_file(parser, nargs="?")
    add, usual = parser.add_argument, Criterion()
    add("--m", metavar="LIST", action="append", help="hashed variables, such as 32,64 or 30-40")
    add("--s", metavar="LIST", action="append", help="XORs (default: all that m allows)")
    add("--d", metavar="LIST", action="append", help="distances (default: 1)")
    add("--beta", metavar="B", type=float, default=usual.beta, help="plan for 2^(s + B) models (default: %(default)s)")
    add("--gamma", metavar="G", type=float, default=usual.gamma, help="the variance allowed (default: %(default)s)")
    add("--bound", choices=get_args(BoundKind), default=usual.bound, help="the variance bound (default: %(default)s)")
    add("--plot", metavar="FILE", help="draw both figures to PNG or SVG")
    add("--code", metavar="SPEC", default="ldpc155", help="the code to plot (default: %(default)s)")
    flags.add_timeout(parser)
    flags.add_reading(parser)
    flags.add_json(parser)


def run(args: Namespace) -> None:
    require_between("beta", args.beta, 0, MAX_SLACK)
    require_between("gamma", args.gamma, 0, math.inf)
    criterion, kind = Criterion(args.beta, args.gamma, args.bound), args.plot and plot.picture_format(args.plot)
    ms, ss, ds = _numbers("m", args.m), _numbers("s", args.s), _numbers("d", args.d)
    with time_limit(args.timeout):
        if args.file is not None:
            formula = flags.load(args.file, args)
            ms, ds = ms or [max(len(formula.counted), 1)], ds or [formula.least_distance]
            ss = ss or [planner.deciding_rows(isolated(lambda _: planner.estimate_size(formula)).bits, criterion)]
        if kind:
            ms = ms or _PLOTTED_SIZES
            picture = plot.draw(ms, ds or _PLOTTED_DISTANCES, find_code(args.code, max(ms)), criterion, kind)
            emit_file(args.plot, [picture])
            if not ss and not args.json:
                return
        rows = _rows(ms, ss, ds or [1], criterion)
        plain = None if args.file is None else plan_row(ms[0], ss[0], 1, criterion)
        offers = planner.rank_codes(plain.m, plain.s, criterion) if plain else []
    _print(rows, plain, offers, args.json)


def _rows(ms: Sequence[int], ss: Sequence[int], ds: Sequence[int], criterion: Criterion) -> list[Row]:
    if not ms:
        raise InputError("give a formula, or --m")
    if sum(len(ss) or m for m in ms) * len(ds) > _MOST_ROWS:
        raise InputError(f"that is more than {_MOST_ROWS} rows; give fewer values of m, s or d")
    every_s = {m: range(1, planner.deciding_rows(m, criterion) + 1) for m in ms}
    return [plan_row(m, s, d, criterion) for m in ms for s in ss or every_s[m] for d in ds]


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


def _numbers(name: str, texts: list[str] | None) -> list[int]:
    spans = parse_spans(",".join(texts)) if texts else []
    if any(span[0] < 1 or span[-1] > _LARGEST for span in spans):
        raise InputError(f"--{name} takes values from 1 to {_LARGEST}")
    return [number for span in spans for number in span]
