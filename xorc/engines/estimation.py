"""What is known of one core's count: the tally of bets, a guess, the envelopes on offer, and the price of hashing."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from xorc import prices
from xorc.jobs.job import Job
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.split import Split
from xorc.theory.bets import FAR_BITS, Odds
from xorc.theory.cell_plan import TRUSTED_MODELS
from xorc.theory.guess import Guess
from xorc.theory.powers import floor_of_power
from xorc.theory.tally import Tally

if TYPE_CHECKING:
    from xorc.engines.cells.trial import Subject
    from xorc.engines.parts.part import Part
    from xorc.engines.sample.checker import Survey

POLISH_SHARE = 0.06
"""This share of the work so far may go to a closer estimate than the tolerance asks for."""
HITS_MARGIN = 1.3
"""Samples are drawn for this many times the hits that are needed, so that one batch is usually enough."""


class Source(Protocol):
    """An envelope. It draws at most `chunk` samples at once."""

    odds: Odds
    chunk: int
    left_out_bits: float
    """The models that it never draws weigh at most 2 to this power."""

    def hits(self, size: int, seed: int, meter: Meter) -> int: ...


class Offer(NamedTuple):
    """An envelope, and the work of drawing from it: `setup` for a batch, and `work` for each sample.

    A batch with no hit spoils the bets that follow. So one that `is_tried` has had a hit, or a fair chance of one.
    """

    source: Source
    work: float
    setup: float
    is_tried: bool


class Estimation:
    """The tally takes a model for granted, so it bounds nothing from below until `has_model`."""

    def __init__(self, job: Job, split: Split) -> None:
        assert split.core is not None
        self._job, self._factor, self.core = job, split.factor, split.core
        self.has_model = split.seen > 0
        self.tally = Tally(job.options.epsilon, job.options.delta, max(split.seen, 1), split.most)
        self._guess, self._trust = Guess(math.log2(self.tally.seen)), 1.0
        self.is_guessed = self.is_located = False
        """Whether there is a guess at all, and whether it is good to about a bit."""
        self.guess_error = 1.0
        self.is_one_cell = False
        """Whether a cell with no XOR has held all the models."""
        self.is_listed_by_weight = False
        """Whether the heaviest models are being listed first, so that listing in any order is of little use."""
        self.offers: dict[str, Offer] = {}
        self.engine = job.result.engine
        """Whose bet came last: `cells` or `sample`."""
        self.model_work = self.model_conflicts = 0.0
        """To find a model with no hash."""
        self.last_climb_work = 0.0
        self.proof_work = 0.0
        """To list a cell of one model. A cell's work is taken to grow with the square root of its size."""
        self.least_hashing = 0.0
        """To finish by hashing, from the size of the hash alone."""
        self.invested = 0.0
        """The work on listings, pilots and envelopes that a change of core would throw away."""
        self.parts: list[Part] = []
        """The core's parts, once they are estimated one by one."""
        self.heaviest: tuple[Core, float] | None = None
        """What is hashed in place of the core, if anything."""
        self._copies = _copies_of(self.core)

    def carried_to(self, split: Split) -> Estimation:
        """All that is known, for a core whose count is this one's over an exact factor."""
        later, ratio = type(self)(self._job, split), split.factor // self._factor
        bits = self.guess_bits - math.log2(ratio)
        later.tally.inherit(self.tally, ratio)
        later.has_model |= self.has_model
        later.model_work, later.model_conflicts = self.model_work, self.model_conflicts
        later.proof_work = self.proof_work
        if self.is_located:
            later.locate(bits, self.guess_error)
        elif self.is_guessed:
            later.add_guess("earlier", bits)
        return later

    @cached_property
    def packed(self) -> Core:
        """The same count on fewer variables, for hashes and coins. Tables and listing do better on the core."""
        if self._job.options.hash_over == "declared":
            return self.core
        from xorc.engines.packing import packed

        core = packed(self.core, self._job.meter)
        self.tally.most = min(self.tally.most, Split(1, (core,)).most)
        return core

    @cached_property
    def subject(self) -> Subject:
        """What is hashed."""
        from xorc.engines.cells.copies import with_copies

        if self.heaviest is None:
            return with_copies(self.packed)
        subject = with_copies(self.heaviest[0])
        return subject._replace(surplus_bits=subject.surplus_bits + self.heaviest[1])

    def hash_instead(self, core: Core, surplus_bits: float) -> None:
        """Its count is 2^surplus_bits times all but a negligible share of this one. Too late if hashing has begun."""
        if "subject" not in self.__dict__:
            self.heaviest, self._copies = (core, surplus_bits), _copies_of(core)

    @property
    def climb_work(self) -> float:
        return self.last_climb_work or self.copies_work

    @property
    def copies_work(self) -> float:
        """What the copies that stand for weights add to a climb."""
        return prices.COPY_CLIMB_WORK * self._copies**2

    @property
    def guess_bits(self) -> float:
        return self.tally.guess_bits

    @property
    def is_trusted(self) -> bool:
        return self.is_located or self.tally.found >= TRUSTED_MODELS

    @property
    def is_rough(self) -> bool:
        """Whether the guess may yet be many bits short. One pilot that was cut short does not rule that out."""
        return self.guess_error >= 1 and not self.tally.found

    def see(self, weight: int) -> None:
        """Models of this weight together have been found."""
        self.has_model |= weight > 0
        self.tally.seen = max(self.tally.seen, weight)
        self._guess.at_least(math.log2(self.tally.seen))
        self._steer()

    def add_guess(self, method: str, bits: float, weight: float = 1.0) -> None:
        self._guess.add(method, bits, weight)
        self.is_guessed = True
        self._steer()

    @property
    def rough_stake(self) -> float:
        """It falls so that k estimates that fall far short cost the lower bound only log k bits."""
        return 1 / (len(self.tally.evidence.side.falling) + 2)

    def add_estimate(self, method: str, bits: float, weight: float = 1.0) -> None:
        """Bet on an estimate whose mean is at most the count. It must be heard whatever it is."""
        self.tally.evidence.add_estimate(bits, self.rough_stake)
        if bits > -math.inf:
            self.has_model = True
            self.add_guess(method, bits, weight)

    def locate(self, bits: float, error: float = 1.0) -> None:
        """`error` is the guess's variance over its square."""
        self.guess_error = error
        self._guess.replace(bits)
        self.is_guessed = self.is_located = True
        if self.tally.found < TRUSTED_MODELS:
            self.tally.guess_at(self._guess.bits)

    def pin(self, bits: float, slack: float) -> None:
        """The count is surely within a factor 2^slack of 2^bits."""
        self.locate(bits)
        self.tally.pin_at(bits, slack)
        self.engine = "sample"

    def offer(self, name: str, source: Source, survey: Survey, is_tried: bool = True) -> None:
        """Take an envelope, in place of any earlier one of that name, and bet on its survey."""
        self.offers[name] = Offer(source, survey.work, survey.setup, is_tried)
        bits = source.odds.scale - 2 * source.odds.slack + math.log2(survey.chance) if survey.chance else -math.inf
        self.add_estimate(name, bits, self._trust)
        self._trust *= 4  # each survey is larger than the last, or from a tighter envelope

    def samples_per_hit(self, source: Source) -> float:
        return math.exp2(max(0, min(source.odds.scale - self.guess_bits, FAR_BITS)))

    def samples_left(self, source: Source) -> float:
        """Where most draws are hits their number varies less, so fewer are needed."""
        per_hit = self.samples_per_hit(source)
        return HITS_MARGIN * self.tally.hits_left * max(per_hit - 1, per_hit / 2)

    def sampling_price(self, offer: Offer) -> float:
        return offer.setup + self.samples_left(offer.source) * offer.work

    def hashing_price(self, cells_work: float | None = None) -> float:
        """To finish by hashing, if the cells to bet on take that work, or else what they are expected to."""
        return self.cells_price if cells_work is None else cells_work

    @property
    def cells_price(self) -> float:
        cells, size = self.tally.need.cells()
        each = size * self.cell_model_work + math.sqrt(size) * self.proof_work
        return max(cells * each, self.least_hashing)

    @property
    def cell_model_work(self) -> float:
        """For each model in an easy cell."""
        literals = len(self.core.formula.clauses.flat)
        copies = self._copies**2 / (self._copies + prices.FEW_COPIES)
        return prices.LEAST_MODEL_WORK + prices.XOR_CALL_WORK * literals + prices.COPY_WORK * copies

    @property
    def spare_work(self) -> float:
        return POLISH_SHARE * (prices.START_WORK + self._job.meter.work)

    def bounds(self) -> dict[str, int]:
        """On the count of the whole formula."""
        if not self.has_model:
            return {"upper": self._factor * self.tally.most}
        lower, upper = self.tally.interval()
        guess = min(max(floor_of_power(self.guess_bits), lower), upper)
        return {"lower": self._factor * lower, "upper": self._factor * upper, "guess": self._factor * guess}

    def _steer(self) -> None:
        """Once cells or batches have been seen, they make the guess."""
        if self.tally.evidence.main.is_empty:
            self.tally.guess_at(self._guess.bits)


def _copies_of(core: Core) -> int:
    """About how many variables stand for its weights when it is hashed."""
    return sum(max(pair).bit_length() - min(pair).bit_length() + 2 for pair in core.weights.values())
