"""Build envelopes from ever larger tables, for as long as the gap says that this may pay."""

import math
from collections.abc import Callable

from xorc import tuning
from xorc.engines.estimation import Estimation
from xorc.engines.sample.checker import Survey
from xorc.engines.sample.descent import Descent
from xorc.engines.sample.hoelder import Hoelder
from xorc.engines.sideline import Steps
from xorc.settle.buckets import plan_buckets
from xorc.settle.network import network_of


def envelopes(estimation: Estimation, offer: Callable[[Descent, Survey], None]) -> Steps:
    """Each envelope that is tighter than the last lowers the upper bound, and is offered for sampling."""
    job, core, tally = estimation.job, estimation.core, estimation.tally
    network = network_of(core.widened(), core.weights)
    best_bits = math.inf
    for axes, widest_gap in tuning.ENVELOPE_LADDER:
        if best_bits < math.inf:
            if best_bits - estimation.guess.bits > widest_gap:
                return
            yield tuning.PLAN_WORK * core.size
        plan = plan_buckets(network, axes, tuning.ENVELOPE_ENTRIES, tuning.ENVELOPE_SPLITS, job.meter)
        if plan is None:
            return
        hoelder, last_bits = Hoelder(network, plan), math.inf
        for _ in range(tuning.ENVELOPE_PASSES):
            yield hoelder.pass_work
            envelope = hoelder.tightened(job.meter)
            if not plan.splits:  # then the bound is the count
                estimation.list_more(estimation.few_models(envelope.bits))
                tally.pin_at(envelope.bits, envelope.slack_bits)
                estimation.finish_if_precise(engine="sample")
                return
            if envelope.bits < best_bits:
                best_bits = envelope.bits
                tally.cap_at(envelope.bits + envelope.slack_bits)
                descent = Descent(core.formula, plan, envelope, job.meter)
                survey = descent.survey(job.seed(), job.meter)
                offer(descent, survey)
                estimate = (
                    envelope.bits + math.log2(survey.chance) - envelope.slack_bits if survey.chance else -math.inf
                )
                tally.evidence.add_estimate(estimate, tuning.SURVEY_STAKE)
            gain, last_bits = last_bits - envelope.bits, envelope.bits
            if gain < max(tuning.LEAST_GAIN_BITS, tuning.LEAST_GAIN_SHARE * (best_bits - estimation.guess.bits)):
                break
