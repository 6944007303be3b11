"""What is known of one residual formula's count: its confidence sequence, a guess, its costs, and the proposals."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.residual import Residual
from xorc.portfolio import findings
from xorc.portfolio.costs import Costs, Offer
from xorc.runtime.job import Job
from xorc.theory.bets import FAR_BITS
from xorc.theory.cell_plan import TRUSTED_MODELS
from xorc.theory.confidence import ConfidenceSequence
from xorc.theory.pooling import EstimatorRun, PooledGuess, most_trusted, pooled
from xorc.theory.powers import LN2, floor_of_power, mean_bits

if TYPE_CHECKING:
    from xorc.algorithms.hashing.unweighted import UnweightedFormula


class Estimation:
    """For a count that is surely between `seen` and `most`."""

    def __init__(self, job: Job, residual: Residual, seen: int, most: int, may_simplify: bool) -> None:
        self._meter, self._residual, self._may_simplify = job.meter, residual, may_simplify
        self.has_model = seen > 0
        """The sequence takes a model for granted, so it bounds nothing from below until there is one."""
        self.sequence = ConfidenceSequence(job.options.epsilon, job.options.delta, max(seen, 1), most)
        self.costs = Costs.of(residual)
        self.offers: dict[str, Offer] = {}
        self._guesses: dict[str, list[tuple[float, float]]] = {}
        """By their source, in bits and with their weights."""
        self.is_guessed = self.is_located = False
        """Whether there is a guess at all, and whether it is good to about a bit."""
        self.guess_error = 1.0
        """The guess's variance over its square."""
        self.runs: dict[str, list[EstimatorRun]] = {}
        """By their source."""
        self._pooled: dict[str, PooledGuess] = {}
        self.has_cell = False
        """Whether a cell that was bet on has been listed to its end."""

    def inherit(self, earlier: Estimation, ratio: int) -> None:
        """Start from all that is known of a count that is exactly `ratio` times this one."""
        bits = earlier.guess_bits - math.log2(ratio)
        self.sequence.inherit(earlier.sequence, ratio)
        self.has_model |= earlier.has_model
        self.costs, self.has_cell = self.costs.inheriting(earlier.costs), earlier.has_cell
        for run in chain.from_iterable(earlier.runs.values()):
            self.apply(run._replace(bits=run.bits - math.log2(ratio)))
        if earlier.is_located:
            self.apply(findings.Located(bits, earlier.guess_error))
        elif earlier.is_guessed:
            self.apply(findings.Guessed("earlier", bits))

    @cached_property
    def log_encoded(self) -> Residual:
        """The same count on fewer variables, for hashes and Monte Carlo. Tables and enumeration do better without."""
        if not self._may_simplify:
            return self._residual
        from xorc.algorithms.log_encoding import log_encoded

        residual = log_encoded(self._residual, self._meter)
        self.sequence.most = min(self.sequence.most, residual.most)
        return residual

    @cached_property
    def hashed(self) -> UnweightedFormula:
        """What cells, pilots and tree-size estimates work on."""
        from xorc.algorithms.hashing.unweighted import unweighted

        return unweighted(self.log_encoded)

    @property
    def guess_bits(self) -> float:
        return self.sequence.guess_bits

    @property
    def pooled(self) -> PooledGuess:
        """The guess to report. That which steers the run competes with the estimators, and has no source."""
        found = self.sequence.found
        variance = 1 / found if found >= TRUSTED_MODELS else max(self.guess_error, 1 / TRUSTED_MODELS)
        steering = PooledGuess(self.guess_bits, math.sqrt(variance) / LN2 if variance < 1 else None)
        return most_trusted([*self._pooled.values(), steering])

    @property
    def is_trusted(self) -> bool:
        """Whether the guess is close enough to aim a cell or a batch."""
        return self.is_located or self.sequence.found >= TRUSTED_MODELS

    def draws_per_hit(self, proposal: Proposal) -> float:
        return math.exp2(max(0, min(proposal.odds.scale - self.guess_bits, FAR_BITS)))

    @property
    def cells_price(self) -> float:
        """Of the cells that would close the interval."""
        cells, size = self.sequence.need.cells()
        return max(cells * self.costs.cell_price(size), self.costs.least_hashing)

    def bounds(self) -> dict[str, int]:
        if not self.has_model:
            return {"upper": self.sequence.most}
        lower, upper = self.sequence.interval()
        return {"lower": lower, "upper": upper, "guess": min(max(floor_of_power(self.pooled.bits), lower), upper)}

    def apply(self, finding: findings.Finding) -> None:
        sequence = self.sequence
        match finding:
            case findings.Bounded(seen, most_bits):
                if seen:
                    self.has_model, sequence.seen = True, max(sequence.seen, seen)
                    self._steer()
                if most_bits is not None:
                    sequence.cap_at(most_bits)
            case findings.Pinned(bits, slack):
                self.apply(findings.Located(bits))
                sequence.pin_at(bits, slack)
            case findings.Estimated(ticket, bits):
                sequence.take_estimate(ticket, bits)
                self.has_model |= bits > -math.inf
            case findings.CellRead(_, reading, is_done=False):
                sequence.glimpse_cell(reading)
            case findings.CellRead(plan, reading):
                sequence.take_cell(plan, reading)
                self.has_cell = True
            case findings.BatchDrawn(hits):
                sequence.take_batch(hits)
                self.has_model |= hits > 0
            case findings.ProductRead(bet, estimate, is_done):
                sequence.show_product(bet, estimate, is_done)
            case findings.Guessed(source, bits, weight):
                self._guesses.setdefault(source, []).append((bits, weight))
                self.is_guessed = True
                self._steer()
            case findings.Located(bits, error, is_final):
                self._guesses = {"located": [(bits, 1)]}
                self.is_guessed, self.is_located, self.guess_error = True, True, error
                if is_final or sequence.found < TRUSTED_MODELS:
                    sequence.guess_at(bits)
            case findings.Offered(name, offer):
                self.offers[name] = offer
            case EstimatorRun(source):
                self.runs.setdefault(source, []).append(finding)
                self._pooled[source] = pooled(self.runs[source])
            case Costs():
                self.costs = finding

    def _steer(self) -> None:
        """A source that does not suit a formula falls far short, so the highest is taken, until bets make the guess."""
        if self.sequence.evidence.main.is_empty:
            self.sequence.guess_at(max(map(mean_bits, self._guesses.values()), default=0))
