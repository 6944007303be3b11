"""Fix the literals that are all but certain, and bound the weight of the models that this leaves out.

A feature that hundreds of others need is in most of the large tables, though it is hardly ever off.
"""

import math
from collections.abc import Container, Iterable
from functools import cached_property

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.moment_matching import Table
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket, eliminate
from xorc.algorithms.buckets.weighted import BucketBound, spread_sum, summed_out
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.theory.powers import LN2

NEGLIGIBLE_BITS = 32
"""The models that one round's fixing leaves out must weigh so many bits less than the bound."""


class _Layer(NamedTuple):
    """Of the models that hold the literals of all earlier layers, those that fail one of these weigh at most 2^bits."""

    literals: list[int]
    bits: float


class Fixing:
    def __init__(self, plain: Formula, meter: Meter) -> None:
        self._plain, self._meter = plain, meter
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

        The plan must have no split, and hold the literals that are fixed so far.
        """
        needed, chances, fixed = NEGLIGIBLE_BITS + self._margin + gap, _Chances(plan, bound), set(self.literals)
        solver, sure, left_out = self.solver, [], -math.inf
        guesses = self._guesses(samples, chances.places.keys() - map(abs, fixed))
        for literal in sorted(guesses, key=guesses.__getitem__, reverse=True):
            if literal in fixed or guesses[literal] < needed:
                continue
            # A model without the literal holds all that its negation implies, which is rare even in the relaxation.
            against = solver.implied([-literal])
            rarity = math.inf if against is None else -chances.bits_of_all(against, self._meter)
            if rarity >= needed and (implied := solver.implied([literal])) is not None:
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
    """Probabilities under a proposal with no split bucket. `places` has each counted variable's place in the order."""

    def __init__(self, plan: EliminationPlan, bound: BucketBound) -> None:
        self._minis = [mini for (mini,) in plan.buckets[plan.hidden :]]
        self._conditionals = bound.conditionals
        self.places = {mini.axes[0]: place for place, mini in enumerate(self._minis)}

    def bits_of_all(self, literals: Iterable[int], meter: Meter) -> float:
        """That a sample holds all the counted ones. Only their tables and those above them are visited."""
        values = {self.places[abs(literal)]: int(literal > 0) for literal in literals if abs(literal) in self.places}
        places = set()
        for place in values:
            while place not in places:
                places.add(place)
                place = self.places[self._minis[place].axes[:2][-1]]  # its parent, or itself at a root

        def send(bucket: MiniBucket, heard: list[tuple[MiniBucket, Table]]) -> Table:
            table, value = self._conditionals[bucket], values.get(self.places[bucket.axes[0]])
            meter.spend((1 + len(heard)) * (prices.TABLE_WORK / 2 + prices.ENTRY_WORK * bucket.size))
            table = table + spread_sum(heard, bucket) if heard else table
            return summed_out(table) if value is None else table[value:][:1]

        return sum(root.item() for root in eliminate(map(self._minis.__getitem__, sorted(places)), send)) / LN2
