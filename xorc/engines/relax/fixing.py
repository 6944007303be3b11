"""Fix the literals that are all but certain, and bound the weight of the models that this leaves out."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from xorc import prices
from xorc.engines.sample.hoelder import Envelope
from xorc.engines.sample.matching import Table, marginal
from xorc.sat import Meter
from xorc.settle.buckets import Group, Plan

NEGLIGIBLE_BITS = 36
"""The models that are left out weigh at least so many bits less than the envelope, which is as little as rounding."""
MARGIN_BITS = 10
"""A literal is fixed only with so many bits to spare beyond the likely gap, and twice as many after each mistake."""

_LEAST_CHANCE = 2.0**-1000
"""More than all that underflow can take from a chance."""


class _Layer(NamedTuple):
    """Of the models that hold the literals of all earlier layers, those that fail one of these weigh at most 2^bits."""

    literals: list[int]
    bits: float


class Fixing:
    def __init__(self) -> None:
        self._layers: list[_Layer] = []
        self._margin = MARGIN_BITS

    @property
    def literals(self) -> list[int]:
        return [literal for layer in self._layers for literal in layer.literals]

    @property
    def outside_bits(self) -> float:
        return float(np.logaddexp2.reduce([layer.bits for layer in self._layers]))

    def extend(self, likely: Collection[int], plan: Plan, envelope: Envelope, gap: float, meter: Meter) -> bool:
        """Fix those of some counted literals that stay all but certain even if the bound falls by `gap` bits.

        The envelope must have no split, and hold the literals that are fixed so far. Returns whether any was fixed.
        """
        most = math.exp2(-NEGLIGIBLE_BITS - self._margin - gap)
        if most < _LEAST_CHANCE or not likely:
            return False
        chances = chances_against(likely, plan, envelope, meter)
        if sure := [literal for literal, chance in chances.items() if chance <= most]:
            chance = math.fsum(chances[literal] for literal in sure) + _LEAST_CHANCE
            # The extra bit is for the rounding of the sums.
            self._layers.append(_Layer(sure, envelope.bits + 2 * envelope.slack_bits + math.log2(chance) + 1))
        return bool(sure)

    def release(self, bits: float) -> bool:
        """Undo the layers that are not negligible beside a bound of 2^bits, and the later ones, which rest on them."""
        for at, layer in enumerate(self._layers):
            if not layer.bits < bits - NEGLIGIBLE_BITS:
                del self._layers[at:]
                self._margin *= 2
                return True
        return False


def chances_against(literals: Collection[int], plan: Plan, envelope: Envelope, meter: Meter) -> dict[int, float]:
    """How likely each literal is to be false in a sample. Nothing is subtracted, so tiny chances keep their digits."""
    wanted = {abs(literal): literal for literal in literals}
    needed: set[Group] = set()
    for (group,) in plan.buckets[plan.hidden :]:
        if group.axes[0] in wanted or not needed.isdisjoint(group.children):
            needed.add(group)
    above: dict[Group, Table] = {}
    chances, work = {}, 0.0
    for (group,) in reversed(plan.buckets):
        if group not in needed:
            continue
        joint = np.exp(envelope.conditionals[group]).reshape(2, -1) * above.pop(group, 1.0)
        if literal := wanted.get(group.axes[0]):
            chances[literal] = float(joint[int(literal < 0)].sum())
        margins: dict[tuple[int, ...], Table] = {}
        for child in needed.intersection(group.children):
            if (scope := tuple(child.axes[1:])) not in margins:
                margins[scope] = marginal(joint, group, child.axes)
            above[child] = margins[scope]
        work += (1 + len(margins)) * (prices.TABLE_WORK + prices.ENTRY_WORK * group.size)
    meter.spend(work)
    return chances
