"""Enumerate the models one by one. If they run out, the count is exact."""

import math
from collections.abc import Iterator
from functools import cached_property

from xorc import prices
from xorc.algorithms.enumeration import Enumerator
from xorc.portfolio.findings import Bounded, Counted, Finding, Simplified
from xorc.portfolio.method import DUE, Method, Quote
from xorc.records import NamedTuple
from xorc.sat import HARD_CONFLICTS, QUICK_CONFLICTS
from xorc.sat.native import XorSolver


class EnumerationTuning(NamedTuple):
    exact_bits: float = 8
    """A count that seems to be below 2 to this power is made exact, unless its models are hard to find."""
    helpful_bits: float = 12
    """Below 2 to this power it has a share, since where models are hard to find, hashes make them harder still."""
    most_bits: float = 16
    """No more than 2 to this power are enumerated for a count, since each blocking clause slows the solver."""
    long_literals: int = 100_000
    """A formula with more literals than this gets a look at its first models before it is preprocessed."""
    literals_per_conflict: int = 200
    """That look gets one conflict for each so many literals."""


_SLACK_BITS = 2
"""A rough guess may be this much too low."""


class Enumerating(Method):
    tuning: EnumerationTuning = EnumerationTuning()
    _found, _conflicts, _work, _has_glanced = 0, 0, 0.0, False

    def quote(self) -> Quote | None:
        view, decomposition, tuning = self.view, self.view.decomposition, self.tuning
        if not (decomposition.has_first_models or self._has_glanced):
            return DUE if decomposition.is_preprocessed else self._early_glance()
        if not decomposition.is_preprocessed:
            return None
        if not view.strategy.may_estimate:  # few formulas that a search cannot count have few models: quote high
            most = 2 ** (tuning.most_bits if view.strategy.has_tididi else tuning.helpful_bits)
            return Quote(finish=10 * self._work) if self._found <= most and decomposition.has_support else None
        if "few models" in view.facts:
            return DUE
        if not self.estimation.has_model:
            return Quote(self._work, self._work + self.estimation.costs.model_work)
        quote, price = self._quote_for_a_count() or Quote(), view.goal.enumeration_price(view, self._found)
        return quote._replace(finish=min(quote.finish, price)) if quote != Quote() or price < math.inf else None

    def step(self) -> Iterator[Finding]:
        view, first_models = self.view, self.job.options.first_models
        is_first, self._has_glanced = not (view.decomposition.has_first_models or self._has_glanced), True
        if is_first and len(view.decomposition.components) > 1:
            yield Simplified(view.decomposition.with_first_models(first_models, self.meter))
            return
        with self.meter.measuring() as step:
            enumerator = self._enumerator
            if not is_first:
                has_model = not view.strategy.may_estimate or self.estimation.has_model
                most = max(2 * self._found, first_models) if has_model else 0
                enumerator.extend(most, enumerator.conflicts + max(HARD_CONFLICTS, enumerator.conflicts // 4))
            elif enumerator.glance(first_models, self._first_conflicts) or view.decomposition.is_preprocessed:
                yield Simplified(view.decomposition._replace(has_first_models=True))
        self._work += step.work
        if enumerator.is_all:
            yield Counted(enumerator.weight, enumerator)
        elif not view.strategy.is_signed:
            yield Bounded(enumerator.weight)
            is_like_a_cell = not self.estimation.is_located and enumerator.found <= 2 ** (self.tuning.exact_bits + 1)
            costs = self.estimation.costs.investing(step.work).refuting_at_least(self._work * is_like_a_cell)
            each = step.work / (enumerator.found - self._found + 1)
            yield costs._replace(model_work=each, model_conflicts=enumerator.conflicts / max(enumerator.found, 1))
        self._found, self._conflicts = enumerator.found, enumerator.conflicts

    def _early_glance(self) -> Quote | None:
        """A long formula with few models need not be preprocessed at all."""
        is_long = len(self.view.residual.formula.clauses.flat) > self.tuning.long_literals
        return Quote(step=0) if is_long and not self.estimation.has_model else None

    @property
    def _first_conflicts(self) -> int:
        if self.view.decomposition.is_preprocessed:
            return HARD_CONFLICTS
        return len(self.view.residual.formula.clauses.flat) // self.tuning.literals_per_conflict

    @cached_property
    def _enumerator(self) -> Enumerator:
        """Before preprocessing it uses CryptoMiniSat, which alone loads clauses in bulk."""
        residual = self.view.residual
        solver = None if self.view.decomposition.is_preprocessed else XorSolver(residual.formula, self.meter)
        if not self.view.goal.needs_models:
            return Enumerator(residual.formula, residual.weights, self.meter, solver)
        from xorc.algorithms.sampling.model_list import KeepingEnumerator

        return KeepingEnumerator(residual, self.meter, solver)

    def _quote_for_a_count(self) -> Quote | None:
        tuning, most_bits = self.tuning, self._most_bits
        if ("heaviest first" in self.view.facts and not self._is_known) or not self.estimation.is_guessed:
            return None
        if self._bits > most_bits or self._found > 2 ** (most_bits + _SLACK_BITS * (not self.view.residual.weights)):
            return None
        if self._is_known and self._is_cheaply_exact:
            return DUE
        may_help = self._bits <= tuning.helpful_bits and not (self._may_be_more and self._found > 2**tuning.exact_bits)
        return Quote(max(self._work, prices.SLICE_WORK) if may_help else math.inf, self._price)

    @property
    def _bits(self) -> float:
        """How many models there seem to be. A weighted guess says little about that."""
        if self.view.residual.weights:
            return min(len(self.view.residual.formula.counted), self.tuning.helpful_bits)
        return self.estimation.guess_bits

    @property
    def _is_known(self) -> bool:
        """Whether the number of models is likely to be no more than it seems."""
        if self.view.residual.weights:
            return len(self.view.residual.formula.counted) <= self.tuning.helpful_bits
        return self.estimation.is_trusted or self.estimation.sequence.estimate() is not None

    @property
    def _price(self) -> float:
        if self.view.residual.weights and not self._is_known:
            return math.inf
        left = 2 ** (self._bits + _SLACK_BITS * self._may_be_more) - self._found
        return max(left * self.estimation.costs.model_work, self._work)

    @property
    def _may_be_more(self) -> bool:
        """Where models are easy to find, there are likely to be more than a rough guess says."""
        return not self._is_known and self.estimation.costs.model_conflicts < QUICK_CONFLICTS / 10

    @property
    def _most_bits(self) -> float:
        """Asking for the declared variables is asking for a hash, unless its cells would list every model anyway."""
        needed = min(math.log2(2 * self.estimation.sequence.hits_needed), self.tuning.most_bits)
        return max(needed, self.tuning.helpful_bits) if self.view.strategy.may_simplify else needed

    @property
    def _is_cheaply_exact(self) -> bool:
        """The default engine makes any count exact if that seems to cost less than all other methods so far."""
        if self.view.strategy.prefers_exact and self._price < prices.START_WORK + self.meter.work - self._work:
            return True
        bits = max(self.tuning.exact_bits, math.log2(self.job.options.first_models or 1))
        return self._bits <= bits and self._found <= 2 ** (bits + _SLACK_BITS) and self._conflicts < HARD_CONFLICTS
