"""Weighted mini-buckets (Liu and Ihler): an upper bound on the count, by Hölder's inequality.

Tables hold natural logarithms. The bound stands for any shares that sum to 1 and any shifts that
cancel, so the search for good ones cannot make it wrong.
"""

import math
from typing import NamedTuple

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.moment_matching import FAR, MomentMatching, Table, marginal
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket
from xorc.arithmetic.weights import Weights
from xorc.sat import Meter
from xorc.theory.variance import LN2

_BULK_AXES = 9
"""From here on, numpy's vectorised exp and log1p together beat its logaddexp."""
_NEVER = 1e-18
_DEEPEST = 1e4
_ROUNDING = 2.0**-47
"""Allowed for each table that is added up, as a share of the largest entry that any can have."""


class BucketBound(NamedTuple):
    """The weight of a model is 2^bits times the product of its `conditionals`, which are natural logarithms.

    Rounding may have moved that product by a factor of up to 2^slack_bits. The models that the envelope leaves out
    weigh at most 2^outside_bits together.
    """

    bits: float
    slack_bits: float
    conditionals: dict[MiniBucket, Table]
    outside_bits: float = -math.inf

    @property
    def cap_bits(self) -> float:
        """A certain upper bound on the count."""
        return float(np.logaddexp2(self.bits + self.slack_bits, self.outside_bits))


def summed_out(table: Table) -> Table:
    """Over the first axis, which stays with a length of 1."""
    false, true = table[:1], table[1:]
    if table.ndim < _BULK_AXES:
        return np.logaddexp(false, true)
    with np.errstate(invalid="ignore"):  # -inf less -inf, which `fmax` then drops
        return np.maximum(false, true) + np.log1p(np.exp(np.fmax(-np.abs(false - true), -FAR)))


class WeightedMiniBuckets:
    """Hidden variables are eliminated first, by the greater of their two entries: they exist, and are not counted."""

    def __init__(self, weights: Weights, plan: EliminationPlan) -> None:
        self._weights, self._plan = weights, plan
        counted = plan.buckets[plan.hidden :]
        self._matchings = {groups[0]: MomentMatching(groups) for groups in counted if groups[0] in plan.loose}
        self._messages: dict[MiniBucket, Table] = {}
        self._tops: dict[MiniBucket, float] = {}
        self._conditionals: dict[MiniBucket, Table] = {}
        self._reach = sum(math.log(max(pair)) for pair in weights.values()) + len(plan.buckets)
        self._sums = sum(2 + len(group.children) for groups in plan.buckets for group in groups)

    @property
    def pass_work(self) -> float:
        work = 0.0
        for groups in self._due():
            matching = self._matchings.get(groups[0])
            links = 3 * matching.links / len(groups) + 2 if matching else 0
            for group in groups:
                work += (2 + len(group.children) / 2 + links) * (prices.TABLE_WORK + prices.ENTRY_WORK * group.size)
                work += prices.TABLE_WORK * len(group.clauses) / 3
        return work

    def tightened(self, meter: Meter) -> BucketBound:
        """One more pass. The bound usually falls, but it need not."""
        meter.spend(self.pass_work)
        with np.errstate(invalid="ignore"):  # -inf less -inf, which `fmax` then drops
            returns = self._backward() if self._tops else {}
            reach = self._reach
            for groups in self._due():
                if groups[0] in self._matchings or groups[1:]:
                    reach += self._eliminate(groups, returns)
                else:
                    self._eliminate_exactly(*groups)
        bits = math.fsum(self._tops.values()) / LN2
        return BucketBound(bits, _ROUNDING * self._sums * reach, dict(self._conditionals))

    def _due(self) -> list[list[MiniBucket]]:
        """After the first pass, only buckets with a split at or below them change."""
        return [groups for groups in self._plan.buckets if not self._tops or groups[0] in self._matchings]

    def _eliminate(self, groups: list[MiniBucket], returns: dict[MiniBucket, Table]) -> float:
        """Returns the most that the shifts have moved any entry."""
        tables = {group: self._table(group) for group in groups}
        for value, weight in enumerate(self._weights.get(groups[0].axes[0], ())):
            for table in tables.values():
                table[value] += math.log(weight) / len(groups)
        matching = self._matchings.get(groups[0])
        moved = matching.balance(tables, returns) if matching else 0.0
        for group, table in tables.items():
            message = np.maximum(table[:1], table[1:])
            if not group.is_hidden:
                share = matching.shares[group] if matching else 1.0
                message += share * np.log1p(np.exp(np.fmax(np.abs(table[:1] - table[1:]) / -share, -FAR)))
                self._conditionals[group] = np.fmax(table - message, -np.inf)
            self._tops[group] = float(message.max())
            self._messages[group] = message - self._tops[group]
        return moved

    def _eliminate_exactly(self, group: MiniBucket) -> None:
        table = self._table(group)
        for value, weight in enumerate(self._weights.get(group.axes[0], ())):
            table[value] += math.log(weight)
        message = np.maximum(table[:1], table[1:]) if group.is_hidden else summed_out(table)
        table -= message
        self._conditionals[group] = np.fmax(table, -np.inf, out=table)
        self._tops[group] = top = float(np.maximum.reduce(message, None))
        self._messages[group] = message - top

    def _table(self, group: MiniBucket) -> Table:
        """Messages on the same variables are added up before they are spread over the table."""
        table = np.zeros((2,) * len(group.axes))
        sums: dict[tuple[int, ...], Table] = {}
        for child in group.children:
            scope, message = tuple(child.axes[1:]), self._messages[child]
            sums[scope] = sums[scope] + message if scope in sums else message
        for scope, message in sums.items():
            table += message.reshape(group.shape_of(scope))
        whole = slice(None)
        for clause in group.clauses:
            failing = {abs(literal): int(literal < 0) for literal in clause}
            table[tuple([failing.get(axis, whole) for axis in group.axes])] = -np.inf
        return table

    def _backward(self) -> dict[MiniBucket, Table]:
        """What the later variables say of each split group's separator, from the last pass."""
        returns: dict[MiniBucket, Table] = {}
        above: dict[MiniBucket, Table] = {}
        for matching in reversed(self._matchings.values()):
            for group, share in matching.shares.items():
                belief = np.exp(np.fmax(self._conditionals[group] / share, -FAR))
                if group in above:
                    message = self._messages[group]
                    chances = above.pop(group).reshape(message.shape)
                    belief *= chances
                    if len(matching.shares) > 1:
                        returns[group] = share * np.log(chances + _NEVER) - np.fmax(message, -_DEEPEST)
                for child in group.children:
                    if child in self._plan.loose:
                        above[child] = marginal(belief, group, child.axes)
        return returns
