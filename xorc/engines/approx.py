"""The `approx` engine: hash, and sample instead whenever that has become the cheaper way to finish."""

from xorc import tuning
from xorc.engines.cells.engine import Hasher
from xorc.engines.estimation import Estimation
from xorc.engines.sample.engine import Sampler, sample_before_simplifying
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job


def run(job: Job) -> None:
    if job.options.hash_over == "auto":
        sample_before_simplifying(job)
    split = split_off_core(job)
    if split.core is None:
        return
    estimation = Estimation(job, split)
    sampler = Sampler(estimation)

    def reconsider(hashing_price: float, jobs: int) -> None:
        sampler.prepare(tuning.ENVELOPE_SHARE * hashing_price / jobs)
        sampler.sample(hashing_price)

    # To name the variables to hash over is to ask for a hash.
    Hasher(estimation, reconsider if job.options.hash_over == "auto" else None).run()
