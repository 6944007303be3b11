"""Survey the simplest envelope, a coin for each counted variable, with ever more samples while it may win."""

import math
from functools import cached_property

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.engines.sample.checker import Survey
from xorc.engines.sample.coins import Coins
from xorc.sat.portfolio import is_large

FIRST_SAMPLES = 128
"""The size of the first survey."""
BULK_SAMPLES = 4_096
"""A survey of this size shows what samples cost in bulk, where unit propagation checks them together."""
EARLY_LITERALS = 50
"""A formula with more literals than this for each counted variable is surveyed before it is simplified."""
SURVEY_CONFLICTS = 300
"""The solver's budget for a sample in a survey, beyond twice what a model takes. It grows while many stay undecided."""

_NAME = "coins"


class CoinSurveys(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._survey: Survey | None = None
        self._size, self._conflicts, self._work = 0, SURVEY_CONFLICTS, 0.0
        self._is_packed = False

    def quote(self) -> Quote | None:
        count, estimation, survey = self.count, self.count.estimation, self._survey
        literals = len(count.core.formula.clauses.flat)
        if survey is None or self._is_outdated:
            if not count.is_tidy:
                return DUE if self._is_worth_an_early_survey else None
            return DUE
        offer = estimation.offers[_NAME]
        at_best = estimation.samples_left(offer.source) * prices.BULK_SAMPLE_WORK * literals
        may_be_cheaper = survey.is_impatient or (self._size < BULK_SAMPLES and at_best < count.price)
        step = 4 * self._work if survey.is_impatient else prices.SIMPLIFY_WORK / 2 * literals
        may_finish = not offer.is_tried and estimation.is_guessed and not estimation.is_trusted
        finish = estimation.sampling_price(offer) if may_finish else math.inf
        return Quote(step if may_be_cheaper and count.is_tidy else math.inf, finish)

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        if self._survey is None or self._is_outdated:
            self.__dict__.pop("_coins", None)
            self._size, self._conflicts = FIRST_SAMPLES, SURVEY_CONFLICTS + round(2 * estimation.model_conflicts)
        elif self._survey.is_impatient:
            self._conflicts *= 4
        else:
            self._size = min(self._size * BULK_SAMPLES // FIRST_SAMPLES, self._coins.chunk)
        survey = self._survey = self._coins.survey(self._size, self._conflicts, self.job.seed(), self.meter)
        self._work = self.meter.work - before
        if survey.is_impatient:
            survey = survey._replace(work=survey.work * prices.IMPATIENCE)
        estimation.offer(_NAME, self._coins, survey, is_tried=survey.chance > 0 or self._size == self._coins.chunk)

    @property
    def _is_worth_an_early_survey(self) -> bool:
        """Simplifying may give an exact count, and the default engine waits for that unless the formula is large."""
        formula = self.count.core.formula
        is_deep = len(formula.clauses.flat) > EARLY_LITERALS * len(formula.counted)
        return is_deep and (self.job.options.engine != "auto" or is_large(formula))

    @cached_property
    def _coins(self) -> Coins:
        """Packing waits for the support, which may make it needless."""
        self._is_packed = self.count.is_supported
        return Coins(self.count.estimation.packed if self._is_packed else self.count.core)

    @property
    def _is_outdated(self) -> bool:
        count = self.count
        return count.is_supported and not self._is_packed and count.estimation.packed is not count.core
