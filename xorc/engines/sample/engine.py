"""The `sample` engine: sampling alone, from the cube or from mini-buckets."""

import math

from xorc import tuning
from xorc.engines.estimation import Estimation
from xorc.engines.sample.sampler import Sampler
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.settle.split import Split


def run(job: Job) -> None:
    if job.whole.is_large:
        sample_before_simplifying(job)
    split = split_off_core(job)
    if split.core is not None:
        estimation = Estimation(job, split, job.risk)
        sampler = Sampler(estimation)
        estimation.find_model()
        estimation.list_more(tuning.SAMPLE_LISTING, tuning.LISTING_CONFLICTS)
        sampler.prepare(math.inf)
        sampler.sample(math.inf)


def sample_before_simplifying(job: Job) -> None:
    """Simplifying a large formula takes longer than listing a few models, or than sampling where most are."""
    if job.is_signed or job.formula.assumed_distance:
        return
    job.update(stage="sampling")
    # If sampling starts and then gives up, its bets are about another formula. So it has half of δ to itself.
    estimation = Estimation(job, Split(1, job.whole, 0), job.risk / 2)
    sampler, simplifying = Sampler(estimation), tuning.SIMPLIFY_WORK * len(job.formula.clauses.flat)
    if estimation.has_model and sampler.price <= simplifying:
        job.risk /= 2
        sampler.sample(simplifying)
    estimation.list_more(tuning.RAW_MODELS, tuning.RAW_CONFLICTS)
    job.seen = max(estimation.listing.weight, estimation.has_model)
    job.update(lower=job.seen)
