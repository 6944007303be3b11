"""Which clauses the samples of a relaxation break, and how often."""

import math
from collections import Counter
from collections.abc import Container, Mapping

import numpy as np

from xorc.algorithms.buckets.plan import EliminationPlan
from xorc.algorithms.buckets.weighted import BucketBound
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.records import NamedTuple
from xorc.sat import Meter


class Violations(NamedTuple):
    """A clause's harm is the bits that the bound would fall by if it alone were kept too. `hits` broke no clause."""

    samples: SampleBits
    harms: dict[int, float]
    hits: int

    @property
    def gap(self) -> float:
        """A guess at the bits between the bound and the count. With no hit, the harms are taken to add up."""
        seen = math.log2(self.samples.alive.bit_count() / max(self.hits, 1))
        return seen if self.hits else max(seen, math.fsum(self.harms.values()))


def violations_of(
    samples: SampleBits, clauses: Mapping[int, list[int]], kept: Container[int], meter: Meter
) -> Violations:
    true, everyone, size = samples.true, samples.alive, samples.alive.bit_count()
    harms, misses = {}, 0
    for number, clause in clauses.items():
        if number not in kept:
            broken = everyone
            for literal in clause:
                if not (broken := broken & true[-literal]):
                    break
            else:
                misses |= broken
                harms[number] = -math.log2(1 - broken.bit_count() / (size + 1))
    meter.spend(samples.mask_work * (6 * len(clauses) + 15 * len(harms)))
    return Violations(samples, harms, size - misses.bit_count())


def with_hidden_values(
    plan: EliminationPlan, bound: BucketBound, holders: Counter[int]
) -> tuple[EliminationPlan, BucketBound]:
    """To draw the hidden variables too. Each takes the value that more clauses hold, where the kept ones allow it."""
    conditionals = dict(bound.conditionals)
    for (mini,) in plan.buckets[: plan.hidden]:
        table = conditionals[mini] = conditionals[mini].copy()
        better = int(holders[mini.axes[0]] > holders[-mini.axes[0]])
        table[1 - better] = np.where(table[better] == 0, -np.inf, 0)
    return plan._replace(hidden=0), bound._replace(conditionals=conditionals)
