"""The methods of a run of samples: those of a count that simplify, guess and build envelopes, and those that draw."""

from xorc.engines.table import ROWS, Row

_HERE = "xorc.drawing.methods"


def _of_count(*names: str) -> list[Row]:
    """They are named one by one, since a method that gives a count need not leave the means to draw."""
    rows = {row.name: row for row in ROWS}
    return [rows[name] for name in names]


EXACT_ROWS = (
    *_of_count("simplify", "search", "listing"),
    Row("parts", f"{_HERE}.parts.Parts", "simplifying", ()),
    *_of_count("support", "lopsided", "coins", "relax", "climbs", "buckets"),
    Row("hits", f"{_HERE}.hits.EnvelopeHits", "sampling", ()),
    Row("shelf", f"{_HERE}.listing.LongListing", "listing", ()),
)
HASHING_ROWS = (
    *_of_count("beams"),
    Row("pilot", f"{_HERE}.pilots.LiftingPilots", "guessing", ()),
    Row("picks", f"{_HERE}.picks.CellPicks", "hashing", ()),
    *_of_count("cells"),  # for the lower bound that the picks rest on
)


def rows_of(may_hash: bool) -> tuple[Row, ...]:
    return EXACT_ROWS + HASHING_ROWS if may_hash else EXACT_ROWS
