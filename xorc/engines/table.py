"""The methods, and which of them each engine has. Steps that are due, and then helpers, go in this order."""

from typing import NamedTuple

from xorc.jobs.job import Job
from xorc.jobs.options import Engine


class Row(NamedTuple):
    """`method` names a class as module.Class, which is imported only when the schedule gets that far.

    `stage` is for the progress line. As a helper, it may use up to `share` of the price of finishing.
    """

    name: str
    method: str
    stage: str
    engines: tuple[Engine, ...]
    share: float = 0.0


_CELLS: tuple[Engine, ...] = ("auto", "approx", "cells")
_SAMPLE: tuple[Engine, ...] = ("auto", "approx", "sample")
_ESTIMATE: tuple[Engine, ...] = (*_CELLS, "sample")
_ALL: tuple[Engine, ...] = (*_ESTIMATE, "exact")
_HERE = "xorc.engines.methods"

ROWS = (
    Row("bisect", f"{_HERE}.bisection.Bisection", "hashing", ("bisect",)),
    Row("simplify", f"{_HERE}.simplifying.Simplifying", "simplifying", _ALL),
    Row("search", f"{_HERE}.search.Search", "searching", _ALL, 0.1),
    Row("listing", f"{_HERE}.listing.Enumeration", "listing", _ALL, 0.3),
    Row("answer", f"{_HERE}.answer.Answer", "finishing", _ESTIMATE),
    Row("support", f"{_HERE}.support.Support", "simplifying", _ALL, 0.25),
    Row("exact", f"{_HERE}.handover.Handover", "counting exactly", ("auto", "exact"), 1.0),
    Row("parts", f"{_HERE}.parts.Parts", "estimating parts", _ESTIMATE),
    Row("lopsided", f"{_HERE}.lopsided.Lopsided", "bounding", _ESTIMATE, 0.1),
    Row("coins", f"{_HERE}.coins.CoinSurveys", "sampling", _SAMPLE, 0.3),
    Row("relax", f"{_HERE}.relaxations.Relaxations", "relaxing", _SAMPLE, 0.03),
    Row("climbs", f"{_HERE}.climbs.Climbs", "guessing", _ESTIMATE, 0.04),
    Row("buckets", f"{_HERE}.buckets.MiniBuckets", "building an envelope", _SAMPLE, 0.2),
    Row("beams", f"{_HERE}.beams.Beams", "guessing", _CELLS, 0.04),
    Row("products", f"{_HERE}.part_beams.PartBeams", "guessing", _ESTIMATE, 0.04),
    Row("probes", f"{_HERE}.probes.Probes", "bounding", _CELLS, 0.01),
    Row("pilot", f"{_HERE}.pilot.Pilot", "guessing", _CELLS, 0.15),
    Row("cells", f"{_HERE}.cells.Cells", "hashing", _CELLS),
    Row("batches", f"{_HERE}.batches.Batches", "sampling", _SAMPLE),
)


def rows_of(job: Job) -> list[Row]:
    """A negative weight allows no estimate. To name the variables to hash over is to ask for a hash."""
    engine = "exact" if job.is_signed and job.options.engine != "bisect" else job.options.engine
    must_hash = engine in _CELLS and job.options.hash_over != "auto"
    return [row for row in ROWS if engine in row.engines and not (must_hash and row.engines == _SAMPLE)]
