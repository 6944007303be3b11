"""Tighten one split bucket: make its groups agree on what they share, and give each the share that suits it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xorc.algorithms.buckets.plan import MiniBucket

Table = NDArray[np.float64]

FAR = 40.0
"""e^-40 is lost in a sum with 1."""

LINKS = 3
"""A group of a split bucket is matched with so many of the others."""

_RARE = 1e-9
_LEAST_SHARE = 1e-4
_GROWTH, _SHRINKAGE = 1.4, 0.5
_SHIFT_STRIDES = 0.5, 1.0
_SHARE_STRIDES = 3.0, 200.0
_LONGEST_SHARE_STEP = 0.7


@dataclass
class _Stride:
    """A step size that grows while the steps go the same way, and shrinks when they turn back."""

    size: float
    longest: float

    def adapted(self, agreement: float) -> float:
        if agreement:
            self.size = min(self.size * (_GROWTH if agreement > 0 else _SHRINKAGE), self.longest)
        return self.size


class _Link:
    """`shift` is added to one group and taken from the other, on the variables that they share."""

    def __init__(self, one: MiniBucket, other: MiniBucket) -> None:
        self.ends, self.shared = (one, other), [axis for axis in one.axes if axis in other.axes]
        self.shapes = one.shape_of(self.shared), other.shape_of(self.shared)
        self.shift = np.zeros(1 << len(self.shared))
        self.last_change = self.shift.copy()
        self.stride = _Stride(*_SHIFT_STRIDES)


class MomentMatching:
    def __init__(self, groups: list[MiniBucket]) -> None:
        self.shares = dict.fromkeys(groups, 1 / len(groups))
        self._strides = {group: _Stride(*_SHARE_STRIDES) for group in groups}
        self._slopes = dict.fromkeys(groups, 0.0)
        self._links = [
            _Link(group, other)
            for at, group in enumerate(groups)
            for other in sorted(groups[:at], key=lambda each: -len(each.scope & group.scope))[:LINKS]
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
        for group, table in tables.items():
            log = (table + returns[group] if group in returns else table) / self.shares[group]
            beliefs[group] = np.exp(np.fmax(log - log.max(), -FAR))
        for link in self._links:
            _move(tables, link, self._match(link, beliefs))
        self._reshare(beliefs)
        return 2 * sum(float(np.abs(link.shift).max() + np.abs(link.last_change).max()) for link in self._links)

    def _match(self, link: _Link, beliefs: dict[MiniBucket, Table]) -> Table:
        one, other = (marginal(beliefs[group], group, link.shared) for group in link.ends)
        one, other = one / one.sum() + _RARE, other / other.sum() + _RARE
        a, b = (self.shares[group] for group in link.ends)
        stride = link.stride.adapted(float(np.vdot(other - one, link.last_change)))
        change: Table = np.log(other / one) * (stride * a * b / (a + b))
        link.last_change = change
        link.shift += change
        for group, shape, scale in zip(link.ends, link.shapes, (1 / a, -1 / b)):
            beliefs[group] *= np.exp(change * scale).reshape(shape)
        return change

    def _reshare(self, beliefs: dict[MiniBucket, Table]) -> None:
        """The bound's slope in a group's share is the entropy that the group leaves to the variable."""
        entropies = {
            group: -float(np.vdot(belief, np.log(belief / (belief[:1] + belief[1:]))) / belief.sum())
            for group, belief in beliefs.items()
        }
        mean = sum(self.shares[group] * entropy for group, entropy in entropies.items())
        wanted = {}
        for group, entropy in entropies.items():
            slope = entropy - mean
            step = slope * self._strides[group].adapted(slope * self._slopes[group])
            self._slopes[group] = slope
            step = max(-_LONGEST_SHARE_STEP, min(step, _LONGEST_SHARE_STEP))
            wanted[group] = max(self.shares[group] * math.exp(-step), _LEAST_SHARE)
        total = sum(wanted.values())
        self.shares = {group: share / total for group, share in wanted.items()}


def _move(tables: dict[MiniBucket, Table], link: _Link, amount: Table) -> None:
    tables[link.ends[0]] += amount.reshape(link.shapes[0])
    tables[link.ends[1]] -= amount.reshape(link.shapes[1])


def marginal(table: Table, group: MiniBucket, kept: list[int]) -> Table:
    """Flat. Halving one axis at a time, outermost first, is much faster than numpy's sum over many short axes."""
    outer = 1
    for axis in group.axes:
        if axis in kept:
            outer *= 2
        else:
            halves = table.reshape(outer, 2, -1)
            table = halves[:, 0] + halves[:, 1]
    return table.reshape(-1)
