"""Relax and recover (Choi and Darwiche), with constraint generation: count only some clauses, exactly, and add others.

Each round draws from the kept clauses, and keeps those that the draws violate most, while the tables can afford them.
Ours drops whole clauses and does not compensate for them, so the count stays an upper bound.
"""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from xorc import prices
from xorc.algorithms.buckets.network import with_ladders
from xorc.algorithms.buckets.plan import FLOAT_LIMITS, EliminationPlan, TableLimits
from xorc.algorithms.buckets.weighted import BucketBound, WeightedMiniBuckets
from xorc.algorithms.proposals.buckets import BucketProposal
from xorc.algorithms.relaxation.fixing import Fixing
from xorc.algorithms.relaxation.kept import KeptClauses, reduced
from xorc.algorithms.relaxation.restriction import restriction_for
from xorc.algorithms.relaxation.violations import Violations, violations_of, with_hidden_values
from xorc.algorithms.residual import Residual
from xorc.formula import Clauses, Formula
from xorc.records import NamedTuple
from xorc.sat import Meter

ROUND_SAMPLES = 1_024
"""The samples that show, in each round, which clauses are broken."""
FIRST_PRICE = 10_000
"""At first, a clause may add so many entries to the tables for each bit that it gains."""
USES = 10
"""A round keeps at most so many clauses with one literal. It may then be all but certain, and need no more."""


class RelaxationRound(NamedTuple):
    plan: EliminationPlan
    bound: BucketBound
    proposal: BucketProposal
    violations: Violations


class Relaxation:
    """For a formula that has a model. Calls of `round` and `tighten` alternate."""

    def __init__(self, residual: Residual, meter: Meter, limits: TableLimits = FLOAT_LIMITS) -> None:
        self._residual, self._meter = residual, meter
        size, self._clauses, counted, _ = with_ladders(residual.widened(), residual.weights)
        self._plain = Formula(size, Clauses.of(self._clauses), projection=tuple(sorted(counted)))
        self._holders = Counter(chain.from_iterable(self._clauses))
        self._kept = KeptClauses(self._plain, Counter(map(abs, chain.from_iterable(self._clauses))), limits)
        self._fixing = Fixing(self._plain, meter)
        self._open = dict(enumerate(self._clauses))
        """By number, the clauses that no fixed literal satisfies, without their false literals."""
        self._price, self._gap, self._lower_bits = float(FIRST_PRICE), math.inf, -math.inf

    def round(self, seed: int) -> RelaxationRound:
        """Count the kept clauses exactly, and see which others their samples break."""
        residual, meter = self._residual, self._meter
        plan, bound = self._eliminated()
        sampled = proposal = BucketProposal(residual.formula, plan, bound, meter, self._plain)
        if plan.hidden:
            sampled = BucketProposal(self._plain, *with_hidden_values(plan, bound, self._holders), meter, self._plain)
        samples = sampled.proposals(ROUND_SAMPLES, seed, meter)
        return RelaxationRound(plan, bound, proposal, violations_of(samples, self._open, self._kept.clauses, meter))

    def tighten(self, last: RelaxationRound) -> None:
        """The price of a clause doubles while the tables are a small part of a round, or if it holds up the bound."""
        tree, gap = self._kept.tree, last.violations.gap
        is_slow, self._gap = gap > 0.85 * self._gap, gap
        is_cheap = prices.TABLE_ENTRY_WORK * tree.entries < prices.ROUND_VARIABLE_WORK * self._plain.variables / 4
        if (self._admit(last.violations) > 0.5 and is_slow) or is_cheap:
            self._price = min(2 * self._price, tree.limits.entries / 2)
        gap = min(gap, last.bound.bits - self._lower_bits)
        if self._fixing.extend(last.violations.samples, last.plan, last.bound, gap):
            self._retain(self._kept.clauses)

    def lower_bits(self, last: RelaxationRound) -> float:
        """The count is surely at least 2^this. It must be asked before `tighten`."""
        others = [clause for number, clause in self._open.items() if number not in self._kept.clauses]
        self._meter.spend(prices.ROUND_CLAUSE_WORK * len(others) / 2)
        if (restriction := restriction_for(others, last.violations.samples, self._fixing.solver)) is not None:
            bound = WeightedMiniBuckets(self._residual.weights, self._kept.plan(restriction)).tightened(self._meter)
            self._lower_bits = max(self._lower_bits, bound.bits - bound.slack_bits)
        return self._lower_bits

    def _eliminated(self) -> tuple[EliminationPlan, BucketBound]:
        """If that shows literals to have been fixed too early, they are freed, and it is done again."""
        kept, fixing = self._kept, self._fixing
        while True:
            kept.rebuild(fixed := fixing.literals)
            bound = WeightedMiniBuckets(self._residual.weights, plan := kept.plan()).tightened(self._meter)
            if not fixing.release(bound.bits if all(self._open.values()) else -math.inf):
                break
            freed = set(map(abs, fixed)).difference(map(abs, fixing.literals))
            self._retain(number for number in kept.clauses if freed.isdisjoint(map(abs, self._clauses[number])))
        self._meter.spend(prices.PYTHON_WORK * kept.tree.steps)
        kept.tree.steps = 0
        return plan, bound._replace(outside_bits=fixing.outside_bits)

    def _admit(self, violations: Violations) -> float:
        """Keep the most harmful clauses that are worth their price. Returns the share of the harm that was refused."""
        harms, true, rare = violations.harms, violations.samples.true, ROUND_SAMPLES // 50
        uses: Counter[int] = Counter()
        taken = refused = 0.0
        for number in sorted(harms, key=harms.__getitem__, reverse=True):
            clause, harm = self._open[number], harms[number]
            if any(uses[literal] >= USES and true[literal].bit_count() > rare for literal in clause):
                continue
            if self._kept.admit(number, clause, self._price * harm):
                uses.update(clause)
                taken += harm
            else:
                refused += harm
        self._kept.tree.steps += 5 * len(harms)
        return refused and refused / (refused + taken)

    def _retain(self, numbers: Iterable[int]) -> None:
        """Apply the fixed literals, and keep no other clauses than these."""
        true = set(self._fixing.literals)
        self._open = {at: reduced(clause, true) for at, clause in enumerate(self._clauses) if true.isdisjoint(clause)}
        self._kept.retain({number for number in numbers if self._open.get(number)}, true)
        self._kept.tree.steps += 3 * len(self._clauses)
