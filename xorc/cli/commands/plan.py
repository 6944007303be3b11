import math
from collections.abc import Sequence
from typing import Annotated

from xorc.cli.clock import Clock
from xorc.cli.flags import FormulaFlags, Json
from xorc.cli.live import LiveLine
from xorc.cli.output import emit_file, say, say_json, say_table
from xorc.codes.catalogue import find_code
from xorc.errors import InputError
from xorc.flag import Flag, Operand
from xorc.planning import planner
from xorc.planning.planner import CodeOffer, Criterion, Row, breaks_even, plan_row
from xorc.planning.plot import draw, picture_format
from xorc.process import isolated
from xorc.runtime.options import MAX_SLACK, Timeout, require_between
from xorc.theory import BoundKind
from xorc.transforms.project import parse_spans

_MOST_ROWS = 100_000
_LARGEST = 10**6
_PLOTTED_SIZES = [32, 64]
_PLOTTED_DISTANCES = (1, 3, 5, 9)
_USUAL = Criterion()


def plan(
    file: Annotated[str | None, Operand("A DIMACS file, or - for standard input", "FILE")] = None,
    *,
    m: Annotated[tuple[str, ...], Flag("Hashed variables, such as 32,64 or 30-40", "LIST")] = (),
    s: Annotated[tuple[str, ...], Flag("XORs (default: all that m allows)", "LIST")] = (),
    d: Annotated[tuple[str, ...], Flag("Distances (default: 1)", "LIST")] = (),
    beta: Annotated[float, Flag("Plan for 2^(s + B) models", "B")] = _USUAL.beta,
    gamma: Annotated[float, Flag("The variance allowed", "G")] = _USUAL.gamma,
    bound: Annotated[BoundKind, Flag("The variance bound")] = _USUAL.bound,
    plot: Annotated[str | None, Flag("Draw both figures to PNG or SVG", "FILE", group="Plot")] = None,
    code: Annotated[str, Flag("The code to plot", "SPEC", group="Plot")] = "ldpc155",
    timeout: Timeout = None,
    reading: FormulaFlags,
    json: Json = False,
) -> None:
    """Given a formula, it reads m and d, estimates s, and ranks the codes."""
    require_between("beta", beta, 0, MAX_SLACK)
    require_between("gamma", gamma, 0, math.inf)
    clock, criterion, kind = Clock(timeout), Criterion(beta, gamma, bound), plot and picture_format(plot)
    ms, ss, ds = _numbers("m", m), _numbers("s", s), _numbers("d", d)
    if file is not None:
        with LiveLine("plan") as line:
            formula = clock.read(file, reading, line)
            ms, ds = ms or [max(len(formula.counted), 1)], ds or [formula.least_distance]
            with clock.limit():
                line.show("estimating the count")
                ss = ss or [planner.deciding_rows(isolated(lambda _: planner.estimate_size(formula)).bits, criterion)]
    with clock.limit():
        if plot and kind:
            ms = ms or _PLOTTED_SIZES
            emit_file(plot, [draw(ms, ds or _PLOTTED_DISTANCES, find_code(code, max(ms)), criterion, kind)])
            if not ss and not json:
                return
        rows = _rows(ms, ss, ds or [1], criterion)
        plain = None if file is None else plan_row(ms[0], ss[0], 1, criterion)
        offers = planner.rank_codes(plain.m, plain.s, criterion) if plain else []
    _print(rows, plain, offers, json)


def _rows(ms: Sequence[int], ss: Sequence[int], ds: Sequence[int], criterion: Criterion) -> list[Row]:
    if not ms:
        raise InputError("give a formula, or --m")
    if sum(len(ss) or m for m in ms) * len(ds) > _MOST_ROWS:
        raise InputError(f"that is more than {_MOST_ROWS} rows; give fewer values of m, s or d")
    every_s = {m: range(1, planner.deciding_rows(m, criterion) + 1) for m in ms}
    return [plan_row(m, s, d, criterion) for m in ms for s in ss or every_s[m] for d in ds]


def _print(rows: Sequence[Row], plain: Row | None, offers: Sequence[CodeOffer], as_json: bool) -> None:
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


def _terms(offer: CodeOffer, plain: Row) -> dict[str, object]:
    costs = {"extra_xors": offer.extra_xors, "extra_literals": offer.extra_literals}
    return {"code": offer.code.name, "breaks_even": breaks_even(offer, plain), **costs}


def _cells(row: Row) -> tuple[object, ...]:
    return row.m, row.s, row.d, _figure(row.density, 4), _figure(row.length, 2)


def _figure(value: float | None, places: int) -> str:
    return "-" if value is None else f"{value:.{places}f}"


def _numbers(name: str, texts: Sequence[str]) -> list[int]:
    spans = parse_spans(",".join(texts)) if texts else []
    if any(span[0] < 1 or span[-1] > _LARGEST for span in spans):
        raise InputError(f"--{name} takes values from 1 to {_LARGEST}")
    return [number for span in spans for number in span]
