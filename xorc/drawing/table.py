"""The methods of a run of samples: those of a count that simplify, guess and build envelopes, and those that draw.

A count's are named one by one, since a method that gives a count need not leave the means to draw.
"""

from xorc.engines.table import ROWS, Row

_HERE = "xorc.drawing.methods"
_OF_COUNT = {row.name: row for row in ROWS}


def _of_count(*names: str) -> list[Row]:
    return [_OF_COUNT[name] for name in names]


def _in_place_of(name: str, own_name: str, method: str) -> Row:
    """It has the same stage and share, and is asked as early."""
    return _OF_COUNT[name]._replace(name=own_name, method=f"{_HERE}.{method}")


EXACT_ROWS = (
    *_of_count("simplify", "search", "listing"),
    _in_place_of("parts", "parts", "parts.Parts"),
    *_of_count("support", "lopsided", "coins", "relax", "climbs", "buckets"),
    _in_place_of("batches", "hits", "hits.EnvelopeHits"),
    _in_place_of("listing", "shelf", "listing.LongListing"),
)
HASHING_ROWS = (
    *_of_count("beams"),
    _in_place_of("pilot", "pilot", "pilots.LocatingPilots"),
    _in_place_of("cells", "picks", "picks.CellPicks"),
    *_of_count("cells"),  # for the lower bound that the picks rest on
)


def rows_of(may_hash: bool) -> tuple[Row, ...]:
    return EXACT_ROWS + HASHING_ROWS if may_hash else EXACT_ROWS
