"""The `sample` engine: sampling alone, from the cube or from mini-buckets."""

import math

from xorc import tuning
from xorc.engines.estimation import Estimation, Finished
from xorc.engines.sample.sampler import Sampler
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.settle.listing import Listing
from xorc.settle.split import Split


def run(job: Job) -> None:
    if job.whole.is_large:
        sample_before_simplifying(job)
    split = split_off_core(job)
    if split.core is not None:
        estimation = Estimation(job, split, job.risk)
        estimation.list_more(tuning.SAMPLE_LISTING, tuning.LISTING_CONFLICTS)
        sampler = Sampler(estimation)
        while True:
            sampler.prepare(math.inf)
            sampler.sample(sampler.price)


def sample_before_simplifying(job: Job) -> None:
    """Simplifying a large formula takes longer than listing a few models, or than sampling where most are."""
    if job.is_signed or job.formula.assumed_distance:
        return
    job.update(stage="listing")
    listing = Listing(job.formula, job.whole.weights, job.meter).extend(tuning.RAW_MODELS, tuning.RAW_CONFLICTS)
    if listing.is_all:
        job.settle(listing.weight)
        raise Finished
    job.seen = listing.weight
    if not job.seen:
        return
    job.update(lower=job.seen)
    # If sampling starts and then gives up, its bets are about another formula. So it has half of δ to itself.
    sampler = Sampler(Estimation(job, Split(1, job.whole, job.seen), job.risk / 2))
    simplifying = tuning.SIMPLIFY_WORK * len(job.formula.clauses.flat)
    if sampler.price <= simplifying:
        job.risk /= 2
        sampler.sample(simplifying)
