"""Draw samples from an envelope of mini-buckets, from the last variable eliminated down to the first.

At each variable, the two values get the product of their groups' conditionals. By Hölder's inequality those add
up to at most 1, and with the chance that is left the sample is rejected. So each model is drawn with probability
its weight over the envelope's bound.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xorc import prices
from xorc.engines.sample.checker import Checker, Survey
from xorc.engines.sample.hoelder import Envelope
from xorc.engines.sample.matching import Table
from xorc.engines.sample.propagation import Samples
from xorc.formula import Formula
from xorc.sat import Meter, Model
from xorc.settle.buckets import Group, Plan
from xorc.settle.listing import LISTING_CONFLICTS
from xorc.theory.bets import Odds

Indices = NDArray[np.int32]

DESCENT_CHUNK = 1 << 15
"""The most samples that descend together."""
DESCENT_PLACES = 1 << 24
"""The most samples times variables that descend together, which bounds their memory."""
SURVEY_PARTICLES = 512
"""The weighted samples in a survey of an envelope."""

_LEAST_CHANCE = 1e-290
_BLUR_PER_STEP = 2.0**-51
"""A random float has 53 bits, so each of a step's two thresholds may be off by that much."""


class _Factor(NamedTuple):
    """A group, by number. `rows` turns a place in its parent's table into a row of its own, and `false` and `true`
    have the conditionals by row. `is_last` says that the parent's places are needed no further.
    """

    number: int
    parent: int | None
    rows: Indices
    false: Table
    true: Table
    has_children: bool
    is_last: bool


class _Step(NamedTuple):
    variable: int
    factors: list[_Factor]


class _Crowd:
    """Samples under way: by group, each one's place in the table; and by variable, its value if that is needed."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.places: dict[int, Indices] = {}
        self.values: dict[int, NDArray[np.bool_]] = {}

    def chances(self, step: _Step) -> tuple[list[Indices], Table, Table]:
        """Each factor's rows, and the chances of false and of true."""
        rows = [
            np.zeros(self.size, np.int32) if each.parent is None else each.rows.take(self.places[each.parent])
            for each in step.factors
        ]
        false, true = step.factors[0].false.take(rows[0]), step.factors[0].true.take(rows[0])
        for each, row in zip(step.factors[1:], rows[1:]):
            false *= each.false.take(row)
            true *= each.true.take(row)
        return rows, false, true

    def assign(self, step: _Step, rows: list[Indices], values: NDArray[np.bool_], is_kept: bool) -> None:
        for each, row in zip(step.factors, rows):
            if each.has_children:
                self.places[each.number] = row + values * np.int32(len(each.true))
            if each.is_last and each.parent is not None:
                del self.places[each.parent]
        if is_kept:
            self.values[step.variable] = values

    def keep(self, chosen: NDArray[np.intp]) -> None:
        self.size = len(chosen)
        self.places = {group: places.take(chosen) for group, places in self.places.items()}
        self.values = {variable: values.take(chosen) for variable, values in self.values.items()}

    def samples(self, alive: NDArray[np.bool_]) -> Samples:
        everyone, true = (1 << self.size) - 1, {}
        for variable, values in self.values.items():
            true[variable] = _packed(values)
            true[-variable] = everyone ^ true[variable]
        return Samples(_packed(alive), true)


class Descent:
    def __init__(self, formula: Formula, plan: Plan, envelope: Envelope, meter: Meter) -> None:
        # Without a split among the hidden variables, a sample that is not rejected is a model.
        self._checker = Checker(formula) if any(groups[1:] for groups in plan.buckets[: plan.hidden]) else None
        self._kept = formula.variables if self._checker else 0
        self._formula, self._plan, self._envelope = formula, plan, envelope
        self._steps = _steps(plan, envelope, needs_all=self._checker is not None)
        meter.spend(sum(prices.LOOKUP_WORK * (len(each.rows) + 2000) for step in self._steps for each in step.factors))
        self.odds = Odds(envelope.bits, envelope.slack_bits, _BLUR_PER_STEP * len(self._steps))
        self.chunk = max(min(DESCENT_CHUNK, DESCENT_PLACES // (len(self._steps) + 1)), 256)

    def hits(self, size: int, seed: int, meter: Meter) -> int:
        return self._descend(self._steps, self._kept, size, seed, meter).alive.bit_count()

    def draws(self, size: int, seed: int, meter: Meter) -> list[Model]:
        """The hits, in the order drawn."""
        samples = self._descend(self._all_steps, self._formula.variables, size, seed, meter)
        return models_of(samples, self._formula.counted)

    @cached_property
    def _all_steps(self) -> list[_Step]:
        return self._steps if self._checker else _steps(self._plan, self._envelope, needs_all=True)

    def _descend(self, steps: list[_Step], kept: int, size: int, seed: int, meter: Meter) -> Samples:
        """The hits are alive, with their values on the variables up to `kept`."""
        rng, crowd, alive = np.random.default_rng(seed), _Crowd(size), np.ones(size, np.bool_)
        for step in steps:
            rows, false, true = crowd.chances(step)
            draws = rng.random(crowd.size)
            crowd.assign(step, rows, draws < true, step.variable <= kept)
            meter.spend(_work(step, crowd.size))
            if len(step.factors) > 1:
                alive &= draws < true + false
                if (left := np.count_nonzero(alive)) == 0:
                    return Samples(0, {})
                if 2 * left < crowd.size:
                    crowd.keep(np.flatnonzero(alive))
                    alive = np.ones(left, np.bool_)
        samples = crowd.samples(alive)
        return samples._replace(alive=self._checker.models(samples, meter)) if self._checker else samples

    def survey(self, seed: int, meter: Meter) -> Survey:
        """Weigh samples instead of rejecting them, and replace the light by copies of the heavy.

        That estimates the chance of a hit without bias, however small it is (Del Moral's particle filter).
        """
        size = SURVEY_PARTICLES
        rng, crowd, weights = np.random.default_rng(seed), _Crowd(size), np.ones(size)
        chance, work = 1.0, 0.0
        for step in self._steps:
            rows, false, true = crowd.chances(step)
            crowd.assign(step, rows, rng.random(size) * (false + true) < true, step.variable <= self._kept)
            meter.spend(2 * _work(step, size))
            work += _work(step, min(1.5 * chance, 1) * self.chunk) / self.chunk
            if len(step.factors) > 1:
                weights *= false + true
                chance *= (mean := float(weights.mean()))
                if chance < _LEAST_CHANCE:
                    return Survey(0.0, work)
                weights /= mean
                if np.vdot(weights, weights) > 2 * size:
                    crowd.keep(_resampled(weights, rng))
                    weights = np.ones(size)
        if not self._checker:
            return Survey(chance, work + prices.COIN_WORK)
        crowd.keep(rng.permutation(_resampled(weights, rng)))
        check = self._checker.survey(crowd.samples(np.ones(size, np.bool_)), size, LISTING_CONFLICTS // 8, meter)
        return check._replace(chance=chance * check.chance, work=work + chance * check.work)


def models_of(samples: Samples, variables: Sequence[int]) -> list[Model]:
    """The samples that are alive, in order."""
    if not samples.alive:
        return []
    size = (samples.alive.bit_length() + 7) // 8
    masks = [samples.alive, *(samples.true[variable] & samples.alive for variable in variables)]
    rows = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8).reshape(-1, size)
    bits = np.unpackbits(rows, axis=1, bitorder="little").view(np.bool_)
    names = np.array(variables, np.int32)
    return list(map(tuple, np.where(bits[1:, bits[0]].T, names, -names).tolist()))


def _work(step: _Step, size: float) -> float:
    return (len(step.factors) + 1) * (prices.STEP_WORK + prices.DRAW_WORK * size)


def _resampled(weights: Table, rng: np.random.Generator) -> NDArray[np.intp]:
    ends = np.cumsum(weights)
    points = (rng.random() + np.arange(len(weights))) * (ends[-1] / len(weights))
    chosen: NDArray[np.intp] = np.searchsorted(ends, points, side="right")
    chosen[chosen == len(weights)] = np.flatnonzero(weights)[-1]  # rounding
    return chosen


def _packed(bits: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def _steps(plan: Plan, envelope: Envelope, needs_all: bool) -> list[_Step]:
    """Only a split bucket rejects. So unless the values are needed, variables that none depends on are left out."""
    buckets = [groups for groups in plan.buckets[plan.hidden :] if needs_all or groups[0] in plan.loose]
    numbers = {group: number for number, group in enumerate(group for groups in buckets for group in groups)}
    parents = {child: group for group in numbers for child in group.children if child in numbers}
    served: set[Group | None] = set()
    steps = []
    for groups in buckets:
        factors = []
        for group in groups:
            parent = parents.get(group)
            false, true = np.exp(envelope.conditionals[group]).reshape(2, -1)
            rows = _rows(parent, group) if parent else np.zeros(1, np.int32)
            number = numbers[parent] if parent else None
            has_children = any(child in numbers for child in group.children)
            factors.append(_Factor(numbers[group], number, rows, false, true, has_children, parent not in served))
            served.add(parent)
        steps.append(_Step(groups[0].axes[0], factors))
    return steps[::-1]


def _rows(parent: Group, child: Group) -> Indices:
    rows = np.arange(1 << len(child.axes) - 1, dtype=np.int32).reshape(parent.shape_of(child.axes))
    return np.broadcast_to(rows, parent.shape_of(parent.axes)).ravel()
