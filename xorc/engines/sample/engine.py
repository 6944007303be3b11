"""The `sample` engine: sampling alone, from the cube or from mini-buckets."""

import math

from xorc import tuning
from xorc.engines.estimation import Estimation
from xorc.engines.sample.sampler import Sampler
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.sat.portfolio import is_large
from xorc.settle.split import Split


def run(job: Job) -> None:
    if is_large(job.formula):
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
    """Simplifying a large formula takes longer than sampling it, if most assignments are models."""
    if job.is_signed or job.formula.assumed_distance:
        return
    job.update(stage="sampling")
    # If sampling starts and then gives up, its bets are about another formula. So it has half of δ to itself.
    estimation = Estimation(job, Split(1, job.whole, 0), job.risk / 2)
    sampler, simplifying = Sampler(estimation), tuning.SIMPLIFY_WORK * len(job.formula.clauses.flat)
    if estimation.has_model and sampler.price <= simplifying:
        job.risk /= 2
        sampler.sample(simplifying)
    job.seen = max(job.seen, estimation.has_model)
    job.update(lower=job.seen)
