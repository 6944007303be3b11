"""The inner loop of wide stochastic enumeration: thin the paths, branch on a variable, and propagate.

A literal is coded as twice its variable, plus 1 if it is negative. A path is a row that has, for each variable, 0 or
1 plus the lowest bit of its true literal; and then a bit for each long clause that holds. Its promise is in bits, and
−∞ marks a row that is free. Its signature is Zobrist's hash of the formula that it leaves.
"""

from typing import Any

import numpy as np

from xorc.algorithms.compiled import Array, compiled
from xorc.records import NamedTuple


class ClauseArrays(NamedTuple):
    """Binary clauses are lists of implied literals. The others are linked by literal, so that more can be added."""

    first_implied: Array
    implied: Array
    starts: Array
    literals: Array
    last_use: Array
    earlier_use: Array
    clause_of_use: Array
    keys: Array
    """Random numbers: one for each variable, and then one for each long clause that was not learned."""


class PathArrays(NamedTuple):
    rows: Array
    promises: Array
    signatures: Array


@compiled
def _propagate(paths: PathArrays, path: Any, literal: int, clauses: ClauseArrays, gains: Array, trail: Array) -> int:
    """Each literal that becomes true adds its gain to the promise. Returns how many clauses it visited."""
    row, variables = paths.rows[path], gains.size >> 1
    row[literal >> 1], trail[0], done, end, visits = 1 + (literal & 1), literal, 0, 1, 0
    promise, paths.promises[path] = paths.promises[path], -np.inf
    while done < end:
        true = trail[done]
        done, promise = done + 1, promise + gains[true]
        for at in range(clauses.first_implied[true], clauses.first_implied[true + 1]):
            unit, visits = clauses.implied[at], visits + 1
            if not row[unit >> 1]:
                row[unit >> 1], trail[end], end = 1 + (unit & 1), unit, end + 1
            elif row[unit >> 1] != 1 + (unit & 1):
                return visits
        use = clauses.last_use[true ^ 1]
        while use >= 0:
            clause, use, left, unit, visits = clauses.clause_of_use[use], clauses.earlier_use[use], 0, 0, visits + 3
            for at in range(clauses.starts[clause], clauses.starts[clause + 1]):
                each = clauses.literals[at]
                if not row[each >> 1]:
                    left, unit = left + 1, each
                if left > 1 or row[each >> 1] == 1 + (each & 1):
                    left = 2
                    break
            if not left:
                return visits
            if left == 1:
                row[unit >> 1], trail[end], end = 1 + (unit & 1), unit, end + 1
    for true in trail[:end]:
        paths.signatures[path] ^= clauses.keys[true >> 1]
        use = clauses.last_use[true]
        while use >= 0:
            clause, use, visits = clauses.clause_of_use[use], clauses.earlier_use[use], visits + 1
            if variables + clause < clauses.keys.size and not row[variables + (clause >> 3)] >> (clause & 7) & 1:
                row[variables + (clause >> 3)] |= 1 << (clause & 7)
                paths.signatures[path] ^= clauses.keys[variables + clause]
    paths.promises[path] = promise
    return visits


@compiled
def merge(paths: PathArrays) -> None:
    """Paths that leave the same formula become one, as in a decision diagram."""
    slots = np.full(2 * paths.promises.size, -1)
    for path in np.flatnonzero(paths.promises > -np.inf):
        at = paths.signatures[path] % slots.size
        while slots[at] >= 0 and paths.signatures[slots[at]] != paths.signatures[path]:
            at = (at + 1) % slots.size
        if slots[at] < 0:
            slots[at] = path
        else:
            paths.promises[slots[at]] = np.logaddexp2(paths.promises[slots[at]], paths.promises[path])
            paths.promises[path] = -np.inf


@compiled
def thin(promises: Array, width: int, offset: float) -> None:
    """Systematic resampling: at most `width` stay, each with a chance that follows its promise, which that divides."""
    live = np.flatnonzero(promises > -np.inf)
    if live.size <= width:
        return
    sizes = np.exp2(np.maximum(promises[live] - promises.max(), -30.0))
    scale = width / sizes.sum()
    for _ in range(3):  # those that are certain to stay leave room for others
        scale *= width / np.minimum(scale * sizes, 1.0).sum()
    for at in range(live.size):
        chance = min(scale * sizes[at], 1.0)
        offset += chance
        promises[live[at]] -= np.log2(chance) if offset >= 1 else np.inf
        offset -= offset >= 1


@compiled
def branch(paths: PathArrays, variable: int, clauses: ClauseArrays, gains: Array) -> tuple[int, int]:
    """Extend each path that leaves the variable open both ways. Returns how many did, and the clauses visited."""
    rows, promises, signatures = paths
    trail, free, splits, visits = np.empty(gains.size, np.int32), np.flatnonzero(promises == -np.inf), 0, 0
    for parent in np.flatnonzero(promises > -np.inf):
        if not rows[parent, variable]:
            child, splits = free[splits], splits + 1
            promises[child], signatures[child] = promises[parent], signatures[parent]
            source, target = rows[parent], rows[child]
            for at in range(source.size):
                target[at] = source[at]
            visits += _propagate(paths, parent, 2 * variable, clauses, gains, trail)
            visits += _propagate(paths, child, 2 * variable + 1, clauses, gains, trail)
    return splits, visits
