"""Particles: many draws on their way down the tables of a proposal, as arrays with one entry for each draw."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from xorc.algorithms.buckets.moment_matching import Table
from xorc.algorithms.buckets.plan import MiniBucket
from xorc.algorithms.buckets.weighted import BucketBound
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.records import NamedTuple

Indices = NDArray[np.intp]
Bits = NDArray[np.bool_]

_DIGIT_BITS = 10
_DIGIT = (1 << _DIGIT_BITS) - 1


class Conditional(NamedTuple):
    """The conditional table of a mini-bucket. The bits in `mask` of a place in its parent's table spell its own row.

    `false` and `true` have the conditionals by row. `is_last` says that the parent's places are needed no further.
    """

    number: int
    parent: int | None
    mask: int
    is_parent_small: bool
    false: Table
    true: Table
    has_children: bool
    is_last: bool


class DrawStep(NamedTuple):
    variable: int
    factors: list[Conditional]


class Particles:
    """By mini-bucket, each draw's place in its table; and by variable, its value if that is needed."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.places: dict[int, Indices] = {}
        self.values: dict[int, Bits] = {}

    def draw(self, step: DrawStep, draws: Table, is_kept: bool) -> None:
        """For a bucket that is not split, and so never rejects."""
        (factor,) = step.factors
        if factor.parent is None and not factor.has_children:
            if is_kept:
                self.values[step.variable] = draws < factor.true[0]
        else:
            rows = self._rows(factor)
            self.assign(step, [rows], draws < factor.true.take(rows), is_kept)

    def chances(self, step: DrawStep) -> tuple[list[Indices], Table, Table]:
        """Each factor's rows, and the chances of false and of true."""
        rows = list(map(self._rows, step.factors))
        false, true = step.factors[0].false.take(rows[0]), step.factors[0].true.take(rows[0])
        for each, row in zip(step.factors[1:], rows[1:]):
            false *= each.false.take(row)
            true *= each.true.take(row)
        return rows, false, true

    def assign(self, step: DrawStep, rows: list[Indices], values: Bits, is_kept: bool) -> None:
        for each, row in zip(step.factors, rows):
            if each.has_children:
                self.places[each.number] = row + values * np.intp(len(each.true))
            if each.is_last and each.parent is not None:
                del self.places[each.parent]
        if is_kept:
            self.values[step.variable] = values

    def keep(self, chosen: Indices) -> None:
        self.size = len(chosen)
        self.places = {mini: places.take(chosen) for mini, places in self.places.items()}
        self.values = {variable: values.take(chosen) for variable, values in self.values.items()}

    def samples(self, alive: Bits) -> SampleBits:
        everyone, true = (1 << self.size) - 1, {}
        alive_row, *rows = np.packbits(np.array([alive, *self.values.values()]), axis=1, bitorder="little")
        for variable, row in zip(self.values, rows):
            true[variable] = mask = int.from_bytes(row.tobytes(), "little")
            true[-variable] = everyone ^ mask
        return SampleBits(int.from_bytes(alive_row.tobytes(), "little"), true)

    def _rows(self, factor: Conditional) -> Indices:
        if factor.parent is None:
            return np.zeros(self.size, np.intp)
        places, mask = self.places[factor.parent], factor.mask
        if factor.is_parent_small:
            return _gathered(mask).take(places)
        rows = _gathered(mask & _DIGIT).take(places & _DIGIT)
        for shift in range(_DIGIT_BITS, mask.bit_length(), _DIGIT_BITS):
            if digit := mask >> shift & _DIGIT:
                rows |= _gathered(digit).take(places >> shift & _DIGIT) << (mask & (1 << shift) - 1).bit_count()
        return rows


@cache
def _gathered(mask: int) -> Indices:
    """For each digit, its bits that are in the mask, moved together."""
    rows = np.zeros(1, np.intp)
    for at in range(_DIGIT_BITS):
        rows = np.concatenate([rows, rows + ((mask >> at & 1) << (mask & (1 << at) - 1).bit_count())])
    return rows


def steps_of(buckets: Sequence[list[MiniBucket]], bound: BucketBound) -> list[DrawStep]:
    """For buckets that hold the parent of each of their mini-buckets."""
    numbers = {mini: number for number, mini in enumerate(mini for minis in buckets for mini in minis)}
    parents = {child: mini for mini in numbers for child in mini.children if child in numbers}
    inner, served, steps = set(parents.values()), set(), []
    for minis in buckets:
        factors = []
        for mini in minis:
            chances, mask = np.exp(bound.conditionals[mini]).reshape(2, -1), 0
            if parent := parents.get(mini):
                for axis in parent.axes:
                    mask += mask + (axis in mini.scope)
            above, is_small = (numbers[parent], len(parent.axes) <= _DIGIT_BITS) if parent else (None, True)
            is_inner, is_last = mini in inner, parent not in served
            factors.append(Conditional(numbers[mini], above, mask, is_small, chances[0], chances[1], is_inner, is_last))
            served.add(parent)
        steps.append(DrawStep(minis[0].axes[0], factors))
    return steps[::-1]


def resampled(weights: Table, rng: np.random.Generator) -> Indices:
    """Systematic resampling: as many particles again, each chosen in proportion to its weight."""
    ends = np.cumsum(weights)
    points = (rng.random() + np.arange(len(weights))) * (ends[-1] / len(weights))
    chosen: Indices = np.searchsorted(ends, points, side="right")
    chosen[chosen == len(weights)] = np.flatnonzero(weights)[-1]  # rounding
    return chosen
