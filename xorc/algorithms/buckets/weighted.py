"""Weighted mini-buckets (Liu and Ihler): an upper bound on the count, by Hölder's inequality.

Ours also bounds its own rounding, and keeps the conditionals that make it a proposal. Tables hold natural logarithms.
The bound stands for any shares that sum to 1 and any shifts that cancel, so the search for good ones cannot spoil it.
"""

import math

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.moment_matching import FAR, MomentMatching, Table, marginal
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket
from xorc.arithmetic.weights import Weights
from xorc.records import NamedTuple
from xorc.sat import Meter
from xorc.theory.bets import SUM_ROUNDING
from xorc.theory.powers import LN2

_BULK_AXES = 9
"""From here on, numpy's vectorised exp and log1p together beat its logaddexp."""
_DEEPEST = 1e4
"""The logarithm that stands for an entry of 0, where only the search for good shifts sees it."""


class BucketBound(NamedTuple):
    """The weight of a model is 2^bits times the product of its `conditionals`, which are natural logarithms.

    Rounding may have moved that product by a factor of up to 2^slack_bits. The models that the tables leave out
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


def spread_sum(heard: list[tuple[MiniBucket, Table]], bucket: MiniBucket) -> Table:
    """The children's messages as one table on the bucket's axes. Those on the same variables are added up first."""
    table = np.zeros((2,) * len(bucket.axes))
    sums: dict[tuple[int, ...], Table] = {}
    for child, message in heard:
        scope = tuple(child.axes[1:])
        sums[scope] = sums[scope] + message if scope in sums else message
    for scope, message in sums.items():
        table += message.reshape(bucket.shape_of(scope))
    return table


class WeightedMiniBuckets:
    """Hidden variables are eliminated first, by the greater of their two entries: they exist, and are not counted."""

    def __init__(self, weights: Weights, plan: EliminationPlan) -> None:
        self._weights, self._plan = weights, plan
        counted = plan.buckets[plan.hidden :]
        self._matchings = {minis[0]: MomentMatching(minis) for minis in counted if minis[0] in plan.loose}
        self._messages: dict[MiniBucket, Table] = {}
        self._tops: dict[MiniBucket, float] = {}
        self._conditionals: dict[MiniBucket, Table] = {}
        self._reach = sum(math.log(max(pair)) for pair in weights.values()) + len(plan.buckets)
        self._sums = sum(2 + len(mini.children) for minis in plan.buckets for mini in minis)

    @property
    def pass_work(self) -> float:
        work = 0.0
        for minis in self._due():
            matching = self._matchings.get(minis[0])
            links = 3 * matching.links / len(minis) + 2 if matching else 0
            for mini in minis:
                work += (2 + len(mini.children) / 2 + links) * (prices.TABLE_WORK + prices.ENTRY_WORK * mini.size)
                work += prices.TABLE_WORK * len(mini.clauses) / 3
        return work

    def tightened(self, meter: Meter) -> BucketBound:
        """One more pass. The bound usually falls, but it need not."""
        meter.spend(self.pass_work)
        with np.errstate(invalid="ignore"):  # -inf less -inf, which `fmax` then drops
            returns = self._backward() if self._tops else {}
            reach = self._reach
            for minis in self._due():
                reach += self._eliminate(minis, returns)
        bits = math.fsum(self._tops.values()) / LN2
        return BucketBound(bits, SUM_ROUNDING * self._sums * reach, dict(self._conditionals))

    def _due(self) -> list[list[MiniBucket]]:
        """After the first pass, only buckets with a split at or below them change."""
        return [minis for minis in self._plan.buckets if not self._tops or minis[0] in self._matchings]

    def _eliminate(self, minis: list[MiniBucket], returns: dict[MiniBucket, Table]) -> float:
        """Returns the most that the shifts have moved any entry."""
        tables = {mini: self._table(mini) for mini in minis}
        for value, weight in enumerate(self._weights.get(minis[0].axes[0], ())):
            for table in tables.values():
                table[value] += math.log(weight) / len(minis)
        matching = self._matchings.get(minis[0])
        moved = matching.balance(tables, returns) if matching else 0.0
        for mini, table in tables.items():
            if mini.is_hidden:
                message = np.maximum(table[:1], table[1:])
            elif matching and minis[1:]:
                message = matching.shares[mini] * summed_out(table / matching.shares[mini])
            else:
                message = summed_out(table)
            table -= message
            self._conditionals[mini] = np.fmax(table, -np.inf, out=table)
            self._tops[mini] = top = float(np.maximum.reduce(message, None))
            self._messages[mini] = message - top
        return moved

    def _table(self, mini: MiniBucket) -> Table:
        table = spread_sum([(child, self._messages[child]) for child in mini.children], mini)
        whole = slice(None)
        for clause in mini.clauses:
            failing = {abs(literal): int(literal < 0) for literal in clause}
            table[tuple([failing.get(axis, whole) for axis in mini.axes])] = -np.inf
        return table

    def _backward(self) -> dict[MiniBucket, Table]:
        """What the later variables say of each mini-bucket's separator, from the last pass."""
        returns: dict[MiniBucket, Table] = {}
        above: dict[MiniBucket, Table] = {}
        for matching in reversed(self._matchings.values()):
            for mini, share in matching.shares.items():
                belief = np.exp(np.fmax(self._conditionals[mini] / share, -FAR))
                if mini in above:
                    message = self._messages[mini]
                    chances = above.pop(mini).reshape(message.shape)
                    belief *= chances
                    if len(matching.shares) > 1:
                        returns[mini] = share * np.log(chances + math.exp(-FAR)) - np.fmax(message, -_DEEPEST)
                for child in mini.children:
                    if child in self._plan.loose:
                        above[child] = marginal(belief, mini, child.axes)
        return returns
