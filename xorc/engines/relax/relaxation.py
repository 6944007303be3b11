"""Keep the clauses that samples break, in rounds, for as long as the tables can afford them."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from xorc import prices
from xorc.engines.relax.breaks import Breaks, breaks_of, with_hidden_values
from xorc.engines.relax.fixing import Fixing
from xorc.engines.relax.floor import pins_for
from xorc.engines.relax.kept import Kept, reduced
from xorc.engines.sample.descent import Descent
from xorc.engines.sample.hoelder import Envelope, Hoelder
from xorc.formula import Clauses, Formula
from xorc.sat import Meter
from xorc.settle.buckets import Limits, Plan
from xorc.settle.core import Core
from xorc.settle.network import chained

LIMITS = Limits(axes=22, entries=1 << 23, splits=0)
"""On the tables of a relaxation. With those of the round before, they take up to 400 MB."""
ROUND_SAMPLES = 1_024
"""The samples that show, in each round, which clauses are broken."""
FIRST_PRICE = 10_000
"""The entries that a clause may add to the tables for each bit that it gains. Rounds double it as needed."""
CHEAP_ENTRIES = 200
"""Up to so many entries for each variable, the tables take less time than the rest of a round."""
RARER = 30
"""A clause that is broken this many times less often than the worst ones waits for a later round."""
USES = 10
"""A round keeps at most so many clauses with one literal. It may then be all but certain, and need no more."""
COSTLY_SHARE = 1 / 2000
"""When the tables are full, a clause that added this share of them is dropped, and must earn its place again."""


class Round(NamedTuple):
    plan: Plan
    envelope: Envelope
    descent: Descent
    breaks: Breaks


class Relaxation:
    """For a core that has a model. Rounds and calls of `tighten` alternate."""

    def __init__(self, core: Core, meter: Meter, limits: Limits = LIMITS) -> None:
        self._core, self._meter = core, meter
        size, self._clauses, counted, _ = chained(core.widened(), core.weights)
        self.plain = Formula(size, Clauses.of(self._clauses), projection=tuple(sorted(counted)))
        self._holders = Counter(chain.from_iterable(self._clauses))
        busy = Counter(map(abs, chain.from_iterable(self._clauses)))
        self._kept = Kept(self.plain, busy, limits)
        self._fixing = Fixing(self.plain, meter)
        self._open = dict(enumerate(self._clauses))
        """By number, the clauses that no fixed literal satisfies, without their false literals."""
        self._price, self._gap, self._last_gap = float(FIRST_PRICE), math.inf, math.inf
        self.is_full = False
        """Whether the last `tighten` dropped clauses to make room."""
        self._rest = 0
        self._bounds: list[float] = []

    @property
    def rounds_left(self) -> float:
        """A guess at how many more it takes until samples are hits."""
        bounds = self._bounds[-4:]
        gain = (bounds[0] - min(bounds)) / (len(bounds) - 1)
        return 2 + min(self._gap / gain if gain else math.inf, 8 * len(self._bounds))

    def round(self, seed: int) -> Round:
        """Count the kept clauses exactly, and see which others their samples break."""
        core, meter, kept = self._core, self._meter, self._kept
        while True:
            kept.rebuild(fixed := self._fixing.literals)
            envelope = Hoelder(core.weights, plan := kept.plan()).tightened(meter)
            if not self._fixing.release(envelope.bits if all(self._open.values()) else -math.inf):
                break
            freed = set(map(abs, fixed)).difference(map(abs, self._fixing.literals))
            self._retain(number for number in kept.clauses if freed.isdisjoint(map(abs, self._clauses[number])))
        meter.spend(prices.ORDER_WORK * kept.tree.steps)
        kept.tree.steps, envelope = 0, envelope._replace(outside_bits=self._fixing.outside_bits)
        source = descent = Descent(core.formula, plan, envelope, meter, self.plain)
        if plan.hidden:
            source = Descent(self.plain, *with_hidden_values(plan, envelope, self._holders), meter, self.plain)
        samples = source.proposals(ROUND_SAMPLES, seed, meter)
        breaks = breaks_of(samples, self._open, kept.clauses, meter)
        self._last_gap, self._gap = self._gap, breaks.gap
        self._bounds.append(envelope.bits)
        return Round(plan, envelope, descent, breaks)

    def tighten(self, last: Round) -> None:
        kept, tree, samples, gap = self._kept, self._kept.tree, last.breaks.samples, last.breaks.gap
        is_slow = gap > 0.85 * self._last_gap
        is_cheap, is_large = tree.entries < CHEAP_ENTRIES * self.plain.variables, tree.entries > tree.limits.entries / 2
        self._rest -= 1
        self.is_full = is_slow and is_large and self._rest < 0
        if self.is_full:
            self._rest = 3
            self._retain(number for number in kept.clauses if kept.costs[number] < COSTLY_SHARE * tree.entries)
            kept.rebuild(self._fixing.literals)
        if (self._admit(last.breaks) > 0.5 and is_slow) or is_cheap:
            self._price = min(2 * self._price, tree.limits.entries / 2)
        if self._fixing.extend(samples, last.plan, last.envelope, gap):
            self._retain(kept.clauses)

    def floor_bits(self, last: Round) -> float:
        """The count is surely at least 2^this. It must be asked before `tighten`."""
        others = [clause for number, clause in self._open.items() if number not in self._kept.clauses]
        self._meter.spend(prices.ROUND_CLAUSE_WORK * len(others) / 3)
        if (pins := pins_for(others, last.breaks.samples, self._fixing.solver)) is None:
            return -math.inf
        envelope = Hoelder(self._core.weights, self._kept.plan(pins)).tightened(self._meter)
        return envelope.bits - envelope.slack_bits

    def _admit(self, breaks: Breaks) -> float:
        """Keep the most harmful clauses that are worth their price. Returns the share of the harm that was refused."""
        harms, true, rare = breaks.harms, breaks.samples.true, ROUND_SAMPLES // 50
        uses: Counter[int] = Counter()
        least, taken, refused = 0.0, [], 0.0
        for number in sorted(harms, key=harms.__getitem__, reverse=True):
            if (harm := harms[number]) < least:
                break
            clause = self._open[number]
            if any(uses[literal] >= USES and true[literal].bit_count() > rare for literal in clause):
                continue
            if self._kept.admit(number, clause, self._price * harm):
                uses.update(clause)
                taken.append(harm)
                least = min(harm, 1) / RARER if len(taken) == 2 * USES else least
            else:
                refused += harm
        self._kept.tree.steps += 5 * len(harms)
        return refused and refused / (refused + sum(taken))

    def _retain(self, numbers: Iterable[int]) -> None:
        """Apply the fixed literals, and keep no other clauses than these."""
        true = set(self._fixing.literals)
        self._open = {at: reduced(clause, true) for at, clause in enumerate(self._clauses) if true.isdisjoint(clause)}
        self._kept.retain({number for number in numbers if self._open.get(number)}, true)
        self._kept.tree.steps += 3 * len(self._clauses)
