"""The digest that ties a distance annotation to its formula.

It catches edits, not forgery. It is part of file format 1, so it must never change.
"""

import hashlib

import numpy as np
from numpy.typing import NDArray

from xorc.formula.clauses import Clauses
from xorc.formula.value import Distance, Formula


def digest(formula: Formula, distance: Distance) -> str:
    """Covers the distance, the constraints and the counted variables, in any order."""
    summary = f"{distance.value} {int(distance.assumed)} {_sum(formula.clauses)} {_sum(formula.xor_lines)} "
    state = hashlib.sha256(summary.encode())
    if formula.projection is None:
        state.update(np.arange(1, formula.variables + 1, dtype="<i4").data)
    else:
        state.update(np.array(formula.projection, dtype="<i4").data)
    return state.hexdigest()[:32]


def _sum(clauses: Clauses) -> int:
    """Add up mixed literals within a clause, then mixed clauses: sums forget order."""
    total = 0
    for run in clauses.slices():
        literals = np.frombuffer(run, dtype=np.intc).astype(np.int64)
        starts = np.concatenate(([0], np.flatnonzero(literals == 0)[:-1] + 1))
        total += int(_mix(np.add.reduceat(_mix(literals.view(np.uint64)), starts)).sum())
    return total % (1 << 64)


def _mix(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The output function of SplitMix64 (Steele, Lea and Flood)."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))
