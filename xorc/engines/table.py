"""The methods, and which of them each engine has. Steps that are due, and then helpers, go in this order."""

from collections.abc import Callable
from typing import NamedTuple

from xorc.engines.counting import Counting
from xorc.jobs.job import Job
from xorc.jobs.options import Engine


class Row(NamedTuple):
    """`method` names a class as module.Class. It is imported and asked only once the count is ready for it.

    `stage` is for the progress line. As a helper, it may use up to `share` of the price of finishing.
    """

    name: str
    method: str
    stage: str
    engines: tuple[Engine, ...]
    share: float = 0.0
    is_ready: Callable[[Counting], bool] = lambda count: True


def _is_tidy(count: Counting) -> bool:
    return count.is_tidy


def _is_supported(count: Counting) -> bool:
    return count.is_supported


def _is_weighted(count: Counting) -> bool:
    return count.is_tidy and bool(count.core.weights)


def _has_main(count: Counting) -> bool:
    """Unless one part has most of the clauses, the whole gets no tables, since each part will build its own."""
    sizes = [part.size + 1 for part in count.split.parts]
    return max(sizes) >= 0.8 * sum(sizes)


def _may_hash(count: Counting) -> bool:
    """A hash of the whole is harder than those of its parts, so once it is taken apart no new cell is begun."""
    return count.is_supported and (not count.estimation.parts or count.estimation.tally.is_cell_open)


def _has_parts(count: Counting) -> bool:
    return len(count.split.parts) > 1


_CELLS: tuple[Engine, ...] = ("auto", "approx", "cells")
_SAMPLE: tuple[Engine, ...] = ("auto", "approx", "sample")
_ESTIMATE: tuple[Engine, ...] = (*_CELLS, "sample")
_ALL: tuple[Engine, ...] = (*_ESTIMATE, "exact")
_HERE = "xorc.engines.methods"

ROWS = (
    Row("bisect", f"{_HERE}.bisection.Bisection", "hashing", ("bisect",)),
    Row("simplify", f"{_HERE}.simplifying.Simplifying", "simplifying", _ALL),
    Row("search", f"{_HERE}.search.Search", "searching", _ALL, 0.1, _is_tidy),
    Row("listing", f"{_HERE}.listing.Enumeration", "listing", _ALL, 0.3),
    Row("answer", f"{_HERE}.answer.Answer", "finishing", _ESTIMATE),
    Row("support", f"{_HERE}.support.Support", "simplifying", _ALL, 0.25, _is_tidy),
    Row("exact", f"{_HERE}.handover.Handover", "counting exactly", ("auto", "exact"), 1.0, _is_tidy),
    Row("parts", f"{_HERE}.parts.Parts", "estimating parts", _ESTIMATE, 0, _has_parts),
    Row("lopsided", f"{_HERE}.lopsided.Lopsided", "bounding", _ESTIMATE, 0.1, _is_weighted),
    Row("coins", f"{_HERE}.coins.CoinSurveys", "sampling", _SAMPLE, 0.3),
    Row("relax", f"{_HERE}.relaxations.Relaxations", "relaxing", _SAMPLE, 0.03, lambda c: c.is_tidy and _has_main(c)),
    Row("climbs", f"{_HERE}.climbs.Climbs", "guessing", _ESTIMATE, 0.04, _is_supported),
    Row(
        "buckets",
        f"{_HERE}.buckets.MiniBuckets",
        "building an envelope",
        _SAMPLE,
        0.2,
        lambda c: c.is_supported and _has_main(c),
    ),
    Row("beams", f"{_HERE}.beams.Beams", "guessing", _CELLS, 0.1, _is_supported),
    Row("pilot", f"{_HERE}.pilot.Pilot", "guessing", _CELLS, 0.15, _is_supported),
    Row("cells", f"{_HERE}.cells.Cells", "hashing", _CELLS, 0, _may_hash),
    Row("batches", f"{_HERE}.batches.Batches", "sampling", _SAMPLE),
)


def rows_of(job: Job) -> list[Row]:
    """A negative weight allows no estimate. To name the variables to hash over is to ask for a hash."""
    engine = "exact" if job.is_signed and job.options.engine != "bisect" else job.options.engine
    must_hash = engine in _CELLS and job.options.hash_over != "auto"
    return [row for row in ROWS if engine in row.engines and not (must_hash and row.engines == _SAMPLE)]
