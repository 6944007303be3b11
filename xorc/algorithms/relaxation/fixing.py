"""Fix the literals that are all but certain, and bound the weight of the models that this leaves out.

A feature that hundreds of others need is in most of the large tables, though it is hardly ever off.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Container, Iterable
from functools import cached_property
from operator import neg
from typing import NamedTuple

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.moment_matching import Table
from xorc.algorithms.buckets.plan import EliminationPlan
from xorc.algorithms.buckets.weighted import BucketBound, summed_out
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.formula import Formula
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.theory.variance import LN2

NEGLIGIBLE_BITS = 32
"""The models that one round's fixing leaves out must weigh so many bits less than the envelope."""


class _Layer(NamedTuple):
    """Of the models that hold the literals of all earlier layers, those that fail one of these weigh at most 2^bits."""

    literals: list[int]
    bits: float


class Fixing:
    def __init__(self, plain: Formula, meter: Meter) -> None:
        self._plain, self._meter = plain, meter
        self._excess: dict[int, float] = defaultdict(float)
        """By literal, how much too high the guess has been at the rarity of its negation."""
        self._layers: list[_Layer] = []
        self._margin = NEGLIGIBLE_BITS / 3
        """The bits to spare in case the gap is guessed too low. They double after each mistake."""

    @property
    def literals(self) -> list[int]:
        return [literal for layer in self._layers for literal in layer.literals]

    @property
    def outside_bits(self) -> float:
        return float(np.logaddexp2.reduce([layer.bits for layer in self._layers]))

    def extend(self, samples: SampleBits, plan: EliminationPlan, bound: BucketBound, gap: float) -> bool:
        """Fix the literals that stay all but certain even if the bound falls by `gap` bits. Returns whether any is.

        The envelope must have no split, and hold the literals that are fixed so far.
        """
        needed, chances, fixed = NEGLIGIBLE_BITS + self._margin + gap, _Chances(plan, bound), set(self.literals)
        solver, sure, left_out = self.solver, [], -math.inf
        guesses = self._guesses(samples, chances.places.keys() - map(abs, fixed))
        for literal in sorted(guesses, key=guesses.__getitem__, reverse=True):
            if literal in fixed or guesses[literal] - self._excess[literal] < needed:
                continue
            # A model without the literal holds all that its negation implies, which is rare even in the envelope.
            against = solver.implied([-literal])
            rarity = math.inf if against is None else -chances.bits_of_all(against, self._meter)
            if rarity < needed:
                for weaker in guesses.keys() & {literal, *map(neg, against or ())}:
                    self._excess[weaker] = max(guesses[weaker] - rarity, self._excess[weaker])
            elif (implied := solver.implied([literal])) is not None:
                solver.add_clause([literal])
                sure += sorted({literal, *implied} - fixed)
                fixed.update(implied, [literal])
                left_out = float(np.logaddexp2(left_out, -rarity))
        if sure:  # the extra bit is for the rounding of the sums
            self._layers.append(_Layer(sure, bound.bits + 2 * bound.slack_bits + left_out + 1))
        return bool(sure)

    def release(self, bits: float) -> bool:
        """Undo the layers that are not negligible beside a bound of 2^bits, and the later ones, which rest on them."""
        for at, layer in enumerate(self._layers):
            if not layer.bits < bits - NEGLIGIBLE_BITS:
                del self._layers[at:]
                self._margin *= 2
                self.__dict__.pop("solver", None)
                return True
        return False

    @cached_property
    def solver(self) -> PlainSolver:
        """It holds the formula and the fixed literals."""
        clauses = [*self._plain.clauses.shared, *([literal] for literal in self.literals)]
        return PlainSolver(self._plain.variables, clauses, self._meter)

    def _guesses(self, samples: SampleBits, variables: Container[int]) -> dict[int, float]:
        """For each literal that all samples hold, the rarity of its negation in bits, were variables independent."""
        size, guesses = samples.alive.bit_count(), {}
        bits = {literal: math.log2(size / max(mask.bit_count(), size / 2)) for literal, mask in samples.true.items()}
        for literal, mask in samples.true.items():
            if mask == samples.alive and abs(literal) in variables:
                against = self.solver.implied([-literal])
                guesses[literal] = math.inf if against is None else sum(map(bits.__getitem__, against))
        self._meter.spend(8 * prices.MASK_WORK * len(bits))
        return guesses


class _Chances:
    """Of the samples of an envelope with no split. `places` has each counted variable's place in the order."""

    def __init__(self, plan: EliminationPlan, bound: BucketBound) -> None:
        self._groups = [group for (group,) in plan.buckets[plan.hidden :]]
        self._conditionals = bound.conditionals
        self.places = {group.axes[0]: place for place, group in enumerate(self._groups)}

    def bits_of_all(self, literals: Iterable[int], meter: Meter) -> float:
        """That a sample holds all the counted ones. Only their tables and those above them are visited."""
        values = {self.places[abs(literal)]: int(literal > 0) for literal in literals if abs(literal) in self.places}
        heard: dict[int, dict[tuple[int, ...], Table]] = {place: {} for place in values}
        heap, total, work = sorted(values), 0.0, 0.0
        while heap:
            group = self._groups[place := heapq.heappop(heap)]
            table, messages = self._conditionals[group], heard.pop(place)
            for scope, message in messages.items():
                table = table + message.reshape(group.shape_of(scope))
            message = table[values[place] :][:1] if place in values else summed_out(table)
            work += (1 + len(messages)) * (prices.TABLE_WORK / 2 + prices.ENTRY_WORK * group.size)
            if not (scope := tuple(group.axes[1:])):
                total += message.item()
                continue
            if (parent := self.places[scope[0]]) not in heard:
                heard[parent] = {}
                heapq.heappush(heap, parent)
            heard[parent][scope] = heard[parent][scope] + message if scope in heard[parent] else message
        meter.spend(work)
        return total / LN2
