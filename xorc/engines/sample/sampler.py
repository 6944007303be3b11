"""Draw from an envelope of the models, and bet on how many draws are hits."""

import math
from collections import deque
from functools import partial
from typing import NamedTuple, Protocol

from xorc import tuning
from xorc.engines.estimation import Estimation
from xorc.engines.sample.checker import Survey
from xorc.engines.sample.cube import Cube
from xorc.engines.sideline import Sideline, Steps
from xorc.sat import Meter
from xorc.sat.portfolio import is_large
from xorc.theory.bets import BatchBet, Odds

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
    """A source, and the work of drawing from it: `setup` for a batch, and `work` for each sample."""

    source: Source
    work: float
    setup: float


class Sampler:
    def __init__(self, estimation: Estimation) -> None:
        self._estimation, self._job, self._tally = estimation, estimation.job, estimation.tally
        self._offers: dict[str, Offer] = {}
        self._surveyed_bits: float | None = None
        self._cube = Cube(estimation.packed)
        self._trust, self._surveyed = 1.0, 0
        self._cube_surveys = Sideline(self._larger_surveys(), self._job.meter)
        self._envelopes = Sideline(self._tighter_envelopes(), self._job.meter)
        first = tuning.RAW_SAMPLES if is_large(estimation.core.formula) else tuning.FIRST_SAMPLES
        self._survey = self._survey_cube(first, tuning.SURVEY_CONFLICTS)

    @property
    def price(self) -> float:
        """The work that is left to finish by sampling."""
        return min(map(self._price_of, self._offers.values()))

    def prepare(self, hashing_price: float) -> None:
        """Spend a share of hashing's price on a cheaper source, while that may save more than it costs."""
        literals = len(self._estimation.core.formula.clauses.flat)
        cube_at_best = self._samples_left(self._cube) * tuning.BULK_SAMPLE_WORK * literals
        if cube_at_best < hashing_price or self._survey.is_impatient:
            while self._cube_surveys.advance(tuning.SURVEY_SHARE * hashing_price, self.price):
                self._estimation.report()
        self._tighten(tuning.ENVELOPE_SHARE * hashing_price)

    def sample(self, rival_price: float) -> None:
        """Sample to the end, which raises Finished, unless that is or becomes dearer than the rival."""
        while (price := self.price) <= rival_price:
            if self._deepen_survey():
                continue
            self._list_if_few()
            self._tighten(self._envelopes.spent + tuning.TIGHTENING_SHARE * price)
            self._list_if_few()  # a tighter envelope may have lowered the guess
            self._draw(_PATIENCE * min(self.price * _PATIENCE, rival_price))

    def _deepen_survey(self) -> bool:
        """Samples that nearly are models cost the most, so a survey that met none puts the price far too low."""
        size = min(math.ceil(tuning.SURVEY_HITS * self._samples_per_hit(self._cube)), self._cube.chunk)
        if self._survey.chance or size < 2 * self._surveyed or self._price_of(self._offers["cube"]) > self.price:
            return False
        self._survey = self._survey_cube(size, tuning.SURVEY_CONFLICTS)
        return True

    def _list_if_few(self) -> None:
        self._estimation.list_more(self._estimation.few_models(self._guess_bits))

    def _tighten(self, allowance: float) -> None:
        """An envelope can only save the cube's misses."""
        misses = 1 - 1 / self._samples_per_hit(self._cube)
        while self._envelopes.advance(allowance, tuning.TIGHTENING_SHARE * self.price * misses):
            self._estimation.report()

    def _draw(self, most_price: float) -> None:
        estimation, tally, meter = self._estimation, self._tally, self._job.meter
        if not tally.found:
            tally.guess_at(self._guess_bits)
        name, offer = min(self._offers.items(), key=lambda each: self._price_of(each[1]))
        source = offer.source
        batches: deque[tuple[BatchBet, int]] = deque()
        with self._job.runner(source, self.price > tuning.BATCH_WORK) as runner:
            while self._price_of(offer) <= most_price:
                estimation.report(stage="sampling")
                while not batches or (len(batches) < runner.jobs and self._wants_more(source, batches)):
                    size = self._batch_size(offer)
                    batches.append((tally.plan_batch(source.odds, size), size))
                    runner.issue(Batch(size, self._job.seed()))
                (bet, size), before = batches.popleft(), meter.work
                tally.take_batch(bet, size, runner.collect())
                estimation.finish_if_precise(engine="sample")
                work = max(meter.work - before - offer.setup, 0) / size
                self._offers[name] = offer = offer._replace(work=work or offer.work)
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
        return tuning.HITS_MARGIN * self._tally.hits_left * self._samples_per_hit(source)

    def _price_of(self, offer: Offer) -> float:
        return offer.setup + self._samples_left(offer.source) * offer.work

    def _wants_more(self, source: Source, batches: deque[tuple[BatchBet, int]]) -> bool:
        return sum(size for _, size in batches) < self._samples_left(source)

    def _batch_size(self, offer: Offer) -> int:
        """Enough to finish, and more for a closer estimate where they are cheap."""
        source, work, setup = offer
        polished = min(tuning.POLISH_HITS * self._samples_per_hit(source), self._estimation.spare_work / work)
        most_work = max(tuning.BATCH_WORK, tuning.BATCH_SETUPS * setup)
        return math.ceil(min(max(self._samples_left(source), polished), most_work / work))

    def _hear(self, name: str, source: Source, survey: Survey) -> None:
        self._offers[name] = Offer(source, survey.work * _IMPATIENCE**survey.is_impatient, survey.setup)
        if survey.chance:
            self._estimation.has_model = True
            self._surveyed_bits = source.odds.scale + math.log2(survey.chance)
            self._estimation.guess.add(name, self._surveyed_bits, self._trust)
            self._trust *= _LATER_TRUST

    def _survey_cube(self, size: int, conflicts: int) -> Survey:
        survey = self._cube.survey(size, conflicts, self._job.seed(), self._job.meter)
        self._surveyed = size
        self._hear("cube", self._cube, survey)
        return survey

    def _larger_surveys(self) -> Steps:
        """More samples, since they are cheaper in bulk; and more patience, for as long as the solver lacks it."""
        conflicts, work = tuning.SURVEY_CONFLICTS, tuning.SURVEY_WORK * len(self._estimation.core.formula.clauses.flat)
        while True:
            conflicts *= 4 if self._survey.is_impatient else 1
            yield work
            size = min(self._cube.chunk, tuning.SURVEY_SAMPLES)
            before, self._survey = self._job.meter.work, self._survey_cube(size, conflicts)
            work = 4 * (self._job.meter.work - before)
            if not self._survey.is_impatient:
                return

    def _tighter_envelopes(self) -> Steps:
        """It starts with the price of importing numpy, which is as much as a whole easy count."""
        yield tuning.NUMPY_WORK + tuning.PLAN_WORK * self._estimation.core.size
        from xorc.engines.sample.ladder import Ladder

        self._job.meter.spend(tuning.NUMPY_WORK)
        self._job.update(stage="building an envelope")
        yield from Ladder(self._estimation, partial(self._hear, "envelope")).steps()
