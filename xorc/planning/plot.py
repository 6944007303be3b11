"""The paper's two figures: λ* against s, and XOR length with and without a code."""

import io
import math
import os
from collections.abc import Sequence
from typing import Any

from xorc.codes.linear import LinearCode
from xorc.errors import InputError, require_extra
from xorc.planning.planner import Criterion, plan_row

_FORMATS = ("png", "svg")
_MOST_PANELS = 4
_MOST_POINTS = 64


def picture_format(path: str) -> str:
    require_extra("matplotlib", "plot")
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png or .svg")
    return kind


def draw(ms: Sequence[int], ds: Sequence[int], code: LinearCode, criterion: Criterion, kind: str) -> bytes:
    """One column for each m."""
    import matplotlib
    from matplotlib.figure import Figure

    if len(ms) > _MOST_PANELS:
        raise InputError(f"a plot takes at most {_MOST_PANELS} values of m")
    figure = Figure(figsize=(5.6 * len(ms), 8), layout="constrained")
    for m, (top, bottom) in zip(ms, figure.subplots(2, len(ms), squeeze=False).T):
        rows = range(1, max(math.floor(m - criterion.beta), 1) + 1, -(-m // _MOST_POINTS))
        _densities(top, m, rows, ds, criterion)
        _lengths(bottom, m, rows, code, criterion)
        for axes in (top, bottom):
            axes.set_xlabel("XORs, s")
            axes.set_ylim(bottom=0)
            axes.grid(alpha=0.3)
            axes.legend()
    figure.suptitle(f"β = {criterion.beta:g}, γ = {criterion.gamma:g}, {criterion.bound} bound")
    picture = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "xorc"}):  # the same flags give the same file
        figure.savefig(picture, format=kind, dpi=110, metadata={"Date": None} if kind == "svg" else None)
    return picture.getvalue()


def _curve(m: int, rows: range, d: int, criterion: Criterion) -> list[float]:
    return [plan_row(m, s, d, criterion).density or math.nan for s in rows]


def _densities(axes: Any, m: int, rows: range, ds: Sequence[int], criterion: Criterion) -> None:
    for d in ds:
        axes.plot(rows, _curve(m, rows, d, criterion), marker=".", markersize=4, label=f"d = {d}")
    axes.set(title=f"Least density, m = {m}", ylabel="λ*")


def _lengths(axes: Any, m: int, rows: range, code: LinearCode, criterion: Criterion) -> None:
    plain = [m * density for density in _curve(m, rows, 1, criterion)]
    axes.plot(rows, plain, color="black", label="no code")
    used = code.embedded_length(m)
    for n in sorted({used, max(used, code.length)}, reverse=True):
        coded = [n * density for density in _curve(n, rows, code.distance, criterion)]
        paying = [s for s, with_code, without in zip(rows, coded, plain) if with_code <= without]
        verdict = f"shorter up to s = {max(paying)}" if paying else "never shorter"
        axes.plot(rows, coded, linestyle="--" if n < code.length else "-", label=f"{code.name}, n = {n}: {verdict}")
    axes.set(title=f"XOR length, m = {m}", ylabel="variables per XOR")
