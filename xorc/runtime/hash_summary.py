"""What a result says of the hash. It is apart so that a count without one need not load it."""

from __future__ import annotations

from xorc.formula import Formula
from xorc.records import frozen
from xorc.theory.hashing import Shape


@frozen()
class HashSummary:
    """The last hash: rows of about `length` of the `variables`, each taken with probability `density`."""

    over: str
    variables: int
    distance: int
    density: float
    rows: int
    length: float
    reason: str
    assumed: bool

    @classmethod
    def of(cls, formula: Formula, over: str, shape: Shape, length: float, reason: str) -> HashSummary:
        m, d = len(formula.counted), formula.least_distance
        return cls(over, m, d, shape.density, shape.rows, length, reason, formula.assumed_distance is not None)
