"""The `sample` engine: draw from an envelope of the models, and bet on how many draws are hits."""

import math
from collections import deque
from typing import NamedTuple, Protocol

from xorc import tuning
from xorc.engines.estimation import Estimation, Finished
from xorc.engines.sample.checker import Survey
from xorc.engines.sample.cube import Cube
from xorc.engines.sideline import Sideline, Steps
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.sat import Meter
from xorc.settle.listing import Listing
from xorc.settle.split import Split
from xorc.theory.evidence import BatchBet, Odds

_WIDEST_GAP = 200
_LATER_TRUST = 4.0
"""Each survey is larger than the last, or from a tighter envelope."""
_IMPATIENCE = 30.0
"""How much longer samples may take than a survey that gave up on most of them."""
_PATIENCE = 2.0
"""Sampling goes on until it costs this many times as much as its rival, so that the two do not keep swapping."""


class Source(Protocol):
    """An envelope. It draws at most `chunk` samples at once."""

    odds: Odds
    chunk: int

    def hits(self, size: int, seed: int, meter: Meter) -> int: ...


class Batch(NamedTuple):
    size: int
    seed: int

    def run(self, source: Source, meter: Meter) -> int:
        starts = range(0, self.size, source.chunk)
        return sum(source.hits(min(source.chunk, self.size - at), self.seed + (at << 128), meter) for at in starts)


class Offer(NamedTuple):
    """A source, and the work of one sample from it."""

    source: Source
    work: float


def run(job: Job) -> None:
    sample_before_simplifying(job)
    split = split_off_core(job)
    if split.core is None:
        return
    estimation = Estimation(job, split)
    sampler = Sampler(estimation)
    estimation.list_more(1 << tuning.EASY_LISTING_BITS, tuning.LISTING_CONFLICTS)
    while True:
        sampler.prepare(math.inf)
        sampler.sample(sampler.price)


def sample_before_simplifying(job: Job) -> None:
    """Simplifying a large formula takes longer than listing a few models, or sampling where most are."""
    if len(job.formula.clauses.flat) <= tuning.BULK_LITERALS or job.is_signed or job.formula.assumed_distance:
        return
    job.update(stage="listing")
    listing = Listing(job.formula, job.whole.weights, job.meter).extend(tuning.RAW_MODELS, tuning.RAW_CONFLICTS)
    if listing.is_all:
        job.settle(listing.weight)
        raise Finished
    job.seen = listing.weight
    if job.seen:
        job.update(lower=job.seen)
        sampler = Sampler(Estimation(job, Split(1, job.whole, job.seen)))
        sampler.sample(tuning.SIMPLIFY_WORK * len(job.formula.clauses.flat))


class Sampler:
    def __init__(self, estimation: Estimation) -> None:
        self._estimation, self._job, self._tally = estimation, estimation.job, estimation.tally
        self._offers: dict[str, Offer] = {}
        self._surveyed_bits: float | None = None
        self._cube = Cube(estimation.core)
        self._trust = 1.0
        self._cube_surveys = Sideline(self._larger_surveys(), self._job.meter)
        self._envelopes = Sideline(self._tighter_envelopes(), self._job.meter)
        self._survey = self._survey_cube(tuning.FIRST_SAMPLES, tuning.SURVEY_CONFLICTS)

    @property
    def price(self) -> float:
        """The work that is left to finish by sampling."""
        return min(map(self._price_of, self._offers.values()))

    def prepare(self, allowance: float) -> None:
        """Look for a cheaper source, with this much work in all, and only while that may save more than it costs."""
        while self._cube_gap < tuning.CUBE_GAP and self._cube_surveys.advance(
            allowance * tuning.CUBE_PRIORITY, self.price
        ):
            self._estimation.report()
        while self._envelopes.advance(allowance, tuning.TIGHTENING_SHARE * self.price):
            self._estimation.report()

    def sample(self, rival_price: float) -> None:
        """Sample to the end, which raises Finished, unless that is or becomes dearer than the rival."""
        if self.price > rival_price:
            return
        estimation, tally, meter = self._estimation, self._tally, self._job.meter
        estimation.list_more(estimation.few_models(self._guess_bits))
        if not tally.found:
            tally.guess_at(self._guess_bits)
        name = min(self._offers, key=lambda each: self._price_of(self._offers[each]))
        source = self._offers[name].source
        batches: deque[tuple[BatchBet, int]] = deque()
        with self._job.runner(source, self.price > tuning.BATCH_WORK) as runner:
            while self._price_of(self._offers[name]) <= _PATIENCE * rival_price:
                estimation.report(stage="sampling")
                while not batches or (len(batches) < runner.jobs and self._wants_more(name, batches)):
                    batches.append((tally.plan_batch(source.odds), self._batch_size(self._offers[name])))
                    runner.issue(Batch(batches[-1][1], self._job.seed()))
                (bet, size), before = batches.popleft(), meter.work
                tally.take_batch(bet, size, runner.collect())
                estimation.finish_if_precise(engine="sample")
                self._offers[name] = Offer(source, (meter.work - before) / size)
                self._surveyed_bits = tally.guess_bits
            runner.abandon()

    @property
    def _guess_bits(self) -> float:
        if self._tally.found >= tuning.TRUSTED_MODELS:
            return self._tally.guess_bits
        return self._estimation.guess.bits if self._surveyed_bits is None else self._surveyed_bits

    def _samples_per_hit(self, source: Source) -> float:
        return math.exp2(max(0, min(source.odds.scale - self._guess_bits, _WIDEST_GAP)))

    def _samples_left(self, source: Source) -> float:
        needed = self._tally.hits_needed
        return max(tuning.HITS_MARGIN * needed - self._tally.found, needed / 3) * self._samples_per_hit(source)

    def _price_of(self, offer: Offer) -> float:
        return self._samples_left(offer.source) * offer.work

    def _wants_more(self, name: str, batches: deque[tuple[BatchBet, int]]) -> bool:
        return sum(size for _, size in batches) < self._samples_left(self._offers[name].source)

    def _batch_size(self, offer: Offer) -> int:
        """Enough to finish, and more for a closer estimate where they are cheap."""
        source, work = offer
        spare = tuning.POLISH_WORK + tuning.POLISH_SHARE * self._job.meter.work
        polished = min(tuning.POLISH_HITS * self._samples_per_hit(source), spare / work)
        most_work = max(tuning.BATCH_WORK, tuning.BATCH_LOAD_WORK * len(self._estimation.core.formula.clauses.flat))
        return math.ceil(min(max(self._samples_left(source), polished), most_work / work))

    def _hear(self, name: str, source: Source, survey: Survey) -> None:
        self._offers[name] = Offer(source, survey.work * _IMPATIENCE**survey.is_impatient)
        if survey.chance:
            self._surveyed_bits = source.odds.scale + math.log2(survey.chance)
            self._estimation.guess.add(name, self._surveyed_bits, self._trust)
            self._trust *= _LATER_TRUST

    @property
    def _cube_gap(self) -> float:
        return self._cube.odds.scale - self._guess_bits

    def _survey_cube(self, size: int, conflicts: int) -> Survey:
        survey = self._cube.survey(size, conflicts, self._job.seed(), self._job.meter)
        self._hear("cube", self._cube, survey)
        return survey

    def _larger_surveys(self) -> Steps:
        """More samples, since they are cheaper in bulk; and more patience, for as long as the solver lacks it."""
        conflicts, work = tuning.SURVEY_CONFLICTS, tuning.SURVEY_WORK * len(self._estimation.core.formula.clauses.flat)
        while True:
            conflicts *= 4 if self._survey.is_impatient else 1
            yield work
            size = min(self._cube.chunk, round(tuning.SURVEY_SAMPLES * 2 ** min(max(self._cube_gap - 8, 0), 20)))
            before, self._survey = self._job.meter.work, self._survey_cube(size, conflicts)
            work = 4 * (self._job.meter.work - before)
            if not self._survey.is_impatient:
                return

    def _tighter_envelopes(self) -> Steps:
        """It starts with the price of importing numpy, which is as much as a whole easy count."""
        yield tuning.NUMPY_WORK + tuning.PLAN_WORK * self._estimation.core.size
        from xorc.engines.sample.ladder import envelopes

        self._job.meter.spend(tuning.NUMPY_WORK)
        self._job.update(stage="building an envelope")
        yield from envelopes(self._estimation, lambda source, survey: self._hear("envelope", source, survey))
