"""Naive Monte Carlo, conditioned on each group of light literals reaching its lower bound. See docs/weights.md.

This is conditional Bernoulli sampling (Chen and Liu), with whole costs. A group's literals are the leaves of a tree.
Each node knows what its leaves weigh at each cost, with all costs from the bound on taken as one. A draw goes down the
tree, and shares out each node's cost between its two children.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xorc import prices
from xorc.algorithms.core_guided.lower_bounds import CostGroup, LiteralCosts, tree_work
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.algorithms.residual import Residual
from xorc.arithmetic.products import in_pairs
from xorc.arithmetic.weights import weight_of
from xorc.records import NamedTuple, replace
from xorc.sat import Meter
from xorc.theory.bets import SUM_ROUNDING, Odds
from xorc.theory.powers import LN2

Indices = NDArray[np.intp]


class _CostNode(NamedTuple):
    """`logs` has, by cost, the logarithm of its leaves' weight over what they weigh with none light.

    A leaf has a `literal`. Any other node has two `children`, and its last cost stands for all higher ones too.
    """

    logs: NDArray[np.float64]
    literal: int = 0
    children: tuple[_CostNode, ...] = ()

    def pairs(self) -> tuple[NDArray[np.float64], Indices]:
        """For each pair of its children's costs, row by row: the logarithm of their weight, and its own cost."""
        left, right = (child.logs for child in self.children)
        costs = np.add.outer(np.arange(len(left)), np.arange(len(right)))
        return np.add.outer(left, right).ravel(), np.minimum(costs, len(self.logs) - 1).ravel()


class CoreGuidedProposal(NaiveMonteCarlo):
    """Variables in no group with a bound above 0 are drawn as in naive Monte Carlo."""

    def __init__(self, residual: Residual, costs: LiteralCosts, groups: Sequence[CostGroup], meter: Meter) -> None:
        groups = [group for group in groups if group.least]
        self._lights = [literal for group in groups for literal in group.literals]
        grouped = set(map(abs, self._lights))
        others = tuple(variable for variable in residual.formula.counted if variable not in grouped)
        weights = {variable: pair for variable, pair in residual.weights.items() if variable not in grouped}
        super().__init__(Residual(replace(residual.formula, projection=others), weights))
        self.residual, self._costs = residual, costs
        self._roots = [self._tree(group.literals, group.least) for group in groups]
        heavy_bits = self.odds.scale + math.log2(weight_of((-each for each in self._lights), residual.weights))
        # Each literal adds a node, which rounds logarithms of at most `heavy_bits` and sums over its pairs of costs.
        pairs = sum(len(group.literals) * (group.least + 1) ** 2 for group in groups)
        slack = SUM_ROUNDING * (len(self._lights) * heavy_bits + pairs)
        scale = heavy_bits + sum(float(root.logs[-1]) for root in self._roots) / LN2
        self.odds = Odds(scale, slack, SUM_ROUNDING * pairs)
        self._setup = tree_work(groups)
        self._drawing += prices.ENTRY_WORK * sum(group.least * 6 * len(group.literals).bit_length() for group in groups)
        meter.spend(self._setup)

    def _tree(self, literals: Sequence[int], top: int) -> _CostNode:
        def joined(left: _CostNode, right: _CostNode) -> _CostNode:
            node = _CostNode(np.full(min(len(left.logs) + len(right.logs) - 1, top + 1), -np.inf), 0, (left, right))
            logs, costs = node.pairs()
            np.logaddexp.at(node.logs, costs, logs)
            return node

        root = in_pairs([self._leaf(literal, top) for literal in literals], joined)
        root.logs[:top] = -np.inf
        return root

    def _leaf(self, literal: int, top: int) -> _CostNode:
        pair = self.residual.weights[abs(literal)]
        logs = np.full(min(self._costs.by_literal[literal], top) + 1, -np.inf)
        logs[0], logs[-1] = 0.0, math.log(min(pair)) - math.log(max(pair))
        return _CostNode(logs, literal)

    def _drawn(self, size: int, rng: random.Random, meter: Meter) -> SampleBits:
        samples, floats = super()._drawn(size, rng, meter), np.random.default_rng(rng.getrandbits(128))
        light = dict.fromkeys(self._lights, 0)
        left = [(root, np.arange(size), np.full(size, len(root.logs) - 1)) for root in self._roots]
        while left:  # a node, the samples in which it costs anything, and how much
            node, places, costs = left.pop()
            if node.children:
                shares = zip(node.children, _shared_out(node, costs, floats))
                left += ((child, places[own > 0], own[own > 0]) for child, own in shares if own.any())
            else:
                bits = np.zeros(size, np.bool_)
                bits[places] = True
                light[node.literal] = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        for literal, mask in light.items():
            samples.true[literal], samples.true[-literal] = mask, samples.alive ^ mask
        meter.spend(self._setup)
        return samples


def _shared_out(node: _CostNode, costs: Indices, floats: np.random.Generator) -> tuple[Indices, Indices]:
    """The costs of its two children, for samples in which it has these."""
    (logs, sums), chosen = node.pairs(), np.empty(len(costs), np.intp)
    for cost in np.flatnonzero(np.bincount(costs)):
        options, is_taken = np.flatnonzero((sums == cost) & (logs > -np.inf)), costs == cost
        ends = np.cumsum(np.exp(logs[options] - node.logs[cost]))
        chosen[is_taken] = options[np.searchsorted(ends[:-1], floats.random(np.count_nonzero(is_taken)), "right")]
    return np.divmod(chosen, len(node.children[1].logs))
