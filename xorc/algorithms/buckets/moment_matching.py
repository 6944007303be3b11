"""Moment matching (Liu and Ihler), which tightens the bound of one split bucket.

Its mini-buckets trade factors until their marginals agree, and each gets the Hölder weight, or share, that suits it.
Ours matches each mini-bucket with only a few others.
"""

import math

import numpy as np
from numpy.typing import NDArray

from xorc.algorithms.buckets.plan import MiniBucket

Table = NDArray[np.float64]

FAR = 40.0
"""e^-40 is lost in a sum with 1."""

LINKS = 3
"""A mini-bucket is matched with so many of the others."""

STRIDE = 0.7
"""The share of the way to agreement that a pass goes, and the most that it moves the logarithm of a share."""
SHARE_STRIDE = 6.0
"""A pass moves the logarithm of a share by this many times the bound's slope in it."""
_RARE = 1e-9
_LEAST_SHARE = 1e-4


class _Link:
    """`shift` is added to one mini-bucket and taken from the other, on the variables that they share."""

    def __init__(self, one: MiniBucket, other: MiniBucket) -> None:
        self.ends, self.shared = (one, other), [axis for axis in one.axes if axis in other.axes]
        self.shapes = one.shape_of(self.shared), other.shape_of(self.shared)
        self.shift = np.zeros(1 << len(self.shared))


class MomentMatching:
    def __init__(self, minis: list[MiniBucket]) -> None:
        self.shares = dict.fromkeys(minis, 1 / len(minis))
        self._links = [
            _Link(mini, other)
            for at, mini in enumerate(minis)
            for other in sorted(minis[:at], key=lambda each: -len(each.scope & mini.scope))[:LINKS]
        ]

    @property
    def links(self) -> int:
        return len(self._links)

    def balance(self, tables: dict[MiniBucket, Table], returns: dict[MiniBucket, Table]) -> float:
        """Shift the tables in place. Returns the most that any entry has moved."""
        if not self._links:
            return 0.0
        for link in self._links:
            _move(tables, link, link.shift)
        beliefs = {}
        for mini, table in tables.items():
            log = (table + returns[mini] if mini in returns else table) / self.shares[mini]
            beliefs[mini] = np.exp(np.fmax(log - log.max(), -FAR))
        moved = 0.0
        for link in self._links:
            _move(tables, link, change := self._match(link, beliefs))
            moved += 2 * float(np.abs(link.shift).max() + np.abs(change).max())
        self._reshare(beliefs)
        return moved

    def _match(self, link: _Link, beliefs: dict[MiniBucket, Table]) -> Table:
        one, other = (marginal(beliefs[mini], mini, link.shared) for mini in link.ends)
        one, other = one / one.sum() + _RARE, other / other.sum() + _RARE
        a, b = (self.shares[mini] for mini in link.ends)
        change: Table = np.log(other / one) * (STRIDE * a * b / (a + b))
        link.shift += change
        for mini, shape, scale in zip(link.ends, link.shapes, (1 / a, -1 / b)):
            beliefs[mini] *= np.exp(change * scale).reshape(shape)
        return change

    def _reshare(self, beliefs: dict[MiniBucket, Table]) -> None:
        """The bound's slope in a mini-bucket's share is the entropy that it leaves to the variable."""
        entropies = {
            mini: -float(np.vdot(belief, np.log(belief / (belief[:1] + belief[1:]))) / belief.sum())
            for mini, belief in beliefs.items()
        }
        mean = sum(self.shares[mini] * entropy for mini, entropy in entropies.items())
        wanted = {}
        for mini, entropy in entropies.items():
            step = max(-STRIDE, min(SHARE_STRIDE * (entropy - mean), STRIDE))
            wanted[mini] = max(self.shares[mini] * math.exp(-step), _LEAST_SHARE)
        total = sum(wanted.values())
        self.shares = {mini: share / total for mini, share in wanted.items()}


def _move(tables: dict[MiniBucket, Table], link: _Link, amount: Table) -> None:
    tables[link.ends[0]] += amount.reshape(link.shapes[0])
    tables[link.ends[1]] -= amount.reshape(link.shapes[1])


def marginal(table: Table, mini: MiniBucket, kept: list[int]) -> Table:
    """Flat. Halving one axis at a time, outermost first, is much faster than numpy's sum over many short axes."""
    outer = 1
    for axis in mini.axes:
        if axis in kept:
            outer *= 2
        else:
            halves = table.reshape(outer, 2, -1)
            table = halves[:, 0] + halves[:, 1]
    return table.reshape(-1)
