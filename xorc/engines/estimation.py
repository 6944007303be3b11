"""What hashing and sampling share while they estimate one core: a tally, a guess, and a listing of its models."""

import math
from functools import cached_property
from typing import NoReturn

from xorc import tuning
from xorc.engines.packing import packed
from xorc.jobs.job import Job
from xorc.settle.listing import Listing
from xorc.settle.split import Split
from xorc.settle.weights import most_weight
from xorc.theory.guess import Guess
from xorc.theory.powers import floor_of_power
from xorc.theory.tally import Tally

_LISTING_SLACK_BITS = 2
_MOST_LISTING_BITS = 16


class Finished(Exception):
    """The job has its result. One method runs inside another's pauses, so this ends them all."""


class Estimation:
    def __init__(self, job: Job, split: Split, delta: float) -> None:
        assert split.core is not None
        self.job, self.split, self.core = job, split, split.core
        self.packed = self.core if job.options.hash_over == "declared" else packed(self.core, job.meter)
        """The same count on fewer variables, for hashes and the cube. Tables and listing do better on the core."""
        self.has_model = split.seen > 0
        """The tally takes one for granted. So nothing may be reported until this holds."""
        seen = max(split.seen, 1)
        self.tally = Tally(job.options.epsilon, delta, seen, most_weight(self.packed.formula, self.core.weights))
        self.guess = Guess(math.log2(seen))

    @cached_property
    def listing(self) -> Listing:
        return Listing(self.core.formula, self.core.weights, self.job.meter)

    @property
    def spare_work(self) -> float:
        """What a closer estimate than the tolerance asks for may cost."""
        return tuning.POLISH_WORK + tuning.POLISH_SHARE * self.job.meter.work

    def few_models(self, guess_bits: float, worthwhile_bits: float = -math.inf) -> int:
        """How many models to list, if there seem to be few or fewer than the cells would list. Otherwise 0."""
        options = self.job.options
        most_bits = min(math.log2(2 * self.tally.hits_needed), _MOST_LISTING_BITS)
        if options.hash_over != "declared":
            most_bits = max(most_bits, worthwhile_bits, tuning.EASY_LISTING_BITS, math.log2(options.first_models))
        if self.core.weights:  # the guess says little about their number
            guess_bits = len(self.packed.formula.counted) - _LISTING_SLACK_BITS
        elif self.tally.seen > 2**most_bits:
            return 0
        return round(2 ** (most_bits + _LISTING_SLACK_BITS)) if guess_bits <= most_bits else 0

    def list_more(self, most: int, conflicts: int | None = None) -> None:
        """Settles the count if there are no more models than that."""
        if not most:
            return
        self.job.update(stage="listing")
        if self.listing.extend(most, conflicts).is_all:
            self.settle(self.listing.weight)
        self.tally.seen = max(self.tally.seen, self.listing.weight)
        self.guess.at_least(math.log2(self.tally.seen))

    def report(self, **changes: object) -> None:
        assert self.has_model
        tally, factor = self.tally, self.split.factor
        lower, upper = tally.interval()
        bits = tally.guess_bits if tally.found >= tuning.TRUSTED_MODELS else self.guess.bits
        guess = min(max(floor_of_power(bits), lower), upper)
        self.job.update(**{"lower": factor * lower, "upper": factor * upper, "guess": factor * guess, **changes})

    def finish_if_precise(self, **changes: object) -> None:
        estimate = self.tally.estimate()
        if estimate is not None and self._is_listable(estimate):
            self.list_more(2 ** (tuning.EASY_LISTING_BITS + _LISTING_SLACK_BITS), tuning.LISTING_CONFLICTS)
            estimate = self.tally.estimate()  # the models just seen may have raised the lower bound past it
        if estimate is not None:
            self.report(estimate=self.split.factor * estimate, guess=None, **changes)
            raise Finished

    def _is_listable(self, estimate: int) -> bool:
        """One lucky sample can put the guess too high for the models to be listed, though they are few."""
        may_list = not self.core.weights and self.job.options.hash_over != "declared"
        return may_list and math.log2(estimate) <= tuning.EASY_LISTING_BITS

    def settle(self, count: int) -> NoReturn:
        self.job.settle(self.split.factor * count)
        raise Finished

    def find_model(self) -> None:
        if not self.has_model:
            self.job.update(stage="seeking a model")
            if self.listing.extend(0).is_all:
                self.settle(self.listing.weight)
            self.has_model = True
