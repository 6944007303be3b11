"""Build envelopes from ever larger tables, for as long as the gap says that this may pay."""

import math
from collections.abc import Callable

from xorc import tuning
from xorc.engines.estimation import Estimation
from xorc.engines.sample.checker import Survey
from xorc.engines.sample.descent import Descent
from xorc.engines.sample.hoelder import Envelope, Hoelder
from xorc.engines.sideline import Steps
from xorc.settle.buckets import Limits, Plan, plan_buckets
from xorc.settle.network import network_of


class Ladder:
    """Each envelope that is tighter than all before it lowers the upper bound, and is offered for sampling."""

    def __init__(self, estimation: Estimation, offer: Callable[[Descent, Survey], None]) -> None:
        self._estimation, self._offer, self._job = estimation, offer, estimation.job
        self._network = network_of(estimation.core.widened(), estimation.core.weights)
        self._bits = math.inf

    def steps(self) -> Steps:
        splits = 0
        for rung, (axes, widest_gap) in enumerate(tuning.ENVELOPE_LADDER):
            if rung:
                if self._gap > widest_gap and not (rung == 1 and splits < tuning.FEW_SPLITS):
                    return
                yield tuning.PLAN_WORK * self._estimation.core.size
            limits = Limits(axes, tuning.ENVELOPE_ENTRIES, tuning.ENVELOPE_SPLITS)
            if (plan := plan_buckets(self._network, limits, self._job.meter, by_fill=rung > 0)) is None:
                return
            yield from self._passes(plan)
            if not (splits := plan.splits):
                return

    @property
    def _gap(self) -> float:
        return self._bits - self._estimation.guess.bits

    def _passes(self, plan: Plan) -> Steps:
        hoelder, last_bits = Hoelder(self._network, plan), math.inf
        for done in range(tuning.ENVELOPE_PASSES):
            yield hoelder.pass_work
            envelope = hoelder.tightened(self._job.meter)
            if not plan.splits:
                self._pin(envelope)
                return
            gain, last_bits = last_bits - envelope.bits, envelope.bits
            is_tightest, is_first = envelope.bits < self._bits, math.isinf(self._bits)
            self._bits = min(self._bits, envelope.bits)
            has_overshot = done == 1 and gain < 0  # the strides then shorten
            is_last = not has_overshot and gain < max(tuning.LEAST_GAIN_BITS, tuning.LEAST_GAIN_SHARE * self._gap)
            if is_tightest:
                self._estimation.tally.cap_at(envelope.bits + envelope.slack_bits)
                if is_first or is_last or self._gap < tuning.SURVEYED_GAP or gain < tuning.SURVEYED_GAP / 4:
                    self._survey(plan, envelope)
            if is_last:
                return

    def _pin(self, envelope: Envelope) -> None:
        """With no split, the bound is the count."""
        estimation = self._estimation
        estimation.list_more(estimation.few_models(envelope.bits))
        estimation.tally.pin_at(envelope.bits, envelope.slack_bits)
        estimation.finish_if_precise(engine="sample")

    def _survey(self, plan: Plan, envelope: Envelope) -> None:
        descent = Descent(self._estimation.core.formula, plan, envelope, self._job.meter)
        survey = descent.survey(self._job.seed(), self._job.meter)
        self._offer(descent, survey)
        bits = envelope.bits - 2 * envelope.slack_bits + math.log2(survey.chance) if survey.chance else -math.inf
        self._estimation.tally.evidence.add_estimate(bits, tuning.SURVEY_STAKE)
