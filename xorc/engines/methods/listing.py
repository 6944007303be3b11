"""List the models one by one. If they run out, the count is exact."""

import math
from functools import cached_property

from xorc import prices
from xorc.engines import exact
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.sat.native import XorSolver
from xorc.settle.listing import LISTING_CONFLICTS, Listing

EXACT_BITS = 8
"""A count that seems to be below 2 to this power is made exact by listing, unless its models are hard to find."""
EXACT_SHARE = 1.0
"""The default engine lists all models if that seems to cost less than this share of the run so far."""
HELPFUL_BITS = 12
"""Below 2 to this power listing has a share, since where models are hard to find, hashes make them harder still."""
EASY_CONFLICTS = 30
"""Where a model takes fewer conflicts than this, there are likely to be more models than a rough guess says."""
LONG_LITERALS = 100_000
"""A formula with more literals than this is listed before it is simplified."""
LITERALS_PER_CONFLICT = 200
"""Before a long formula is simplified, its listing gets one conflict for each so many literals."""

_SLACK_BITS = 2
_MOST_BITS = 16


class Enumeration(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._found = self._conflicts = 0
        self._work = 0.0
        self._has_glanced = False

    def quote(self) -> Quote | None:
        count = self.count
        if not (count.is_glanced or self._has_glanced):
            return DUE if count.is_tidy else self._early_glance()
        if not count.is_tidy:
            return None
        if self.job.is_exact_only:  # few formulas that a search cannot count have few models, so this quotes high
            most = 2 ** (_MOST_BITS if exact.is_on(self.job.options) else HELPFUL_BITS)
            return Quote(finish=10 * self._work) if self._found <= most and count.is_supported else None
        estimation = count.estimation
        if estimation.is_one_cell:
            return DUE
        if not estimation.has_model:
            return Quote(self._work, self._work + estimation.model_work)
        if estimation.is_listed_by_weight and not self._is_known:
            return None
        if not estimation.is_guessed or self._bits > self._most_bits or self._found > self._most_models:
            return None
        if self._is_known and self._is_cheaply_exact:
            return DUE
        may_help = self._bits <= HELPFUL_BITS and not (self._may_be_more and self._found > 2**EXACT_BITS)
        step = max(self._work, prices.START_WORK / 4) if may_help else math.inf
        return Quote(step, self._price)

    def step(self) -> None:
        count, before = self.count, self.meter.work
        if count.is_glanced or self._has_glanced:
            self._conflicts = self._listing.conflicts
            has_model = self.job.is_exact_only or count.estimation.has_model
            most = max(2 * self._found, self.job.options.first_models) if has_model else 0
            self._listing.extend(most, self._conflicts + max(LISTING_CONFLICTS, self._conflicts // 4))
        elif self._glance():
            return
        listing, work = self._listing, self.meter.work - before
        if listing.is_all:
            count.settle(listing.weight)
        elif not self.job.is_signed:
            estimation = count.estimation
            estimation.see(listing.weight)
            estimation.invested += work
            estimation.model_work = work / (listing.found - self._found + 1)
            estimation.model_conflicts = listing.conflicts_per_model
            if not estimation.is_located and listing.found <= 2 ** (EXACT_BITS + 1):
                estimation.proof_work = max(estimation.proof_work, prices.PROOF_PER_LISTING * (self._work + work))
        self._found, self._conflicts, self._work = listing.found, listing.conflicts, self._work + work

    def _early_glance(self) -> Quote | None:
        """A long formula with few models need not be simplified at all."""
        is_long = len(self.count.core.formula.clauses.flat) > LONG_LITERALS
        is_open = is_long and not self.count.estimation.has_model
        return Quote(step=0) if is_open else None

    def _glance(self) -> bool:
        """Look at the first models. True if that was done part by part."""
        count, most = self.count, self.job.options.first_models
        self._has_glanced = True
        if len(count.split.parts) > 1:
            count.is_glanced = True
            count.reduction.list_parts(most)
            count.adopt(count.reduction.split)
            return True
        conflicts = (
            LISTING_CONFLICTS if count.is_tidy else len(count.core.formula.clauses.flat) // LITERALS_PER_CONFLICT
        )
        has_many = self._listing.glance(most, conflicts)
        count.is_glanced = count.is_tidy or has_many
        return False

    @cached_property
    def _listing(self) -> Listing:
        formula = self.count.core.formula
        solver = None if self.count.is_tidy else XorSolver(formula, self.meter)  # only this one loads in bulk
        return self.count.new_listing(solver)

    @property
    def _bits(self) -> float:
        """How many models there seem to be. A weighted guess says little about that."""
        if self.count.core.weights:
            return min(len(self.count.core.formula.counted), HELPFUL_BITS)
        return self.count.estimation.guess_bits

    @property
    def _is_known(self) -> bool:
        """Whether the number of models is likely to be no more than it seems."""
        core, estimation = self.count.core, self.count.estimation
        if core.weights:
            return len(core.formula.counted) <= HELPFUL_BITS
        return estimation.is_trusted or estimation.tally.estimate() is not None

    @property
    def _price(self) -> float:
        if self.count.core.weights and not self._is_known:
            return math.inf
        left = 2 ** (self._bits + _SLACK_BITS * self._may_be_more) - self._found
        return max(left * self.count.estimation.model_work, self._work)

    @property
    def _may_be_more(self) -> bool:
        return not self._is_known and self.count.estimation.model_conflicts < EASY_CONFLICTS

    @property
    def _most_bits(self) -> float:
        """Asking for the declared variables is asking for a hash, unless its cells would list every model anyway."""
        needed = min(math.log2(2 * self.count.estimation.tally.hits_needed), _MOST_BITS)
        return needed if self.job.options.hash_over == "declared" else max(needed, HELPFUL_BITS)

    @property
    def _most_models(self) -> float:
        return 2 ** (self._most_bits + _SLACK_BITS * (not self.count.core.weights))

    @property
    def _is_cheaply_exact(self) -> bool:
        if self.job.options.engine == "auto" and self._price < EXACT_SHARE * (prices.START_WORK + self.meter.work):
            return True
        bits = max(EXACT_BITS, math.log2(self.job.options.first_models))
        return self._bits <= bits and self._found <= 2 ** (bits + _SLACK_BITS) and self._conflicts < LISTING_CONFLICTS
