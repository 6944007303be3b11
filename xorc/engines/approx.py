"""The `approx` engine: hash, and sample instead whenever that has become the cheaper way to finish.

Simplifying settles many formulas, so the two methods are loaded only when they are needed.
"""

from xorc.engines.estimation import Estimation
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.sat.portfolio import is_large


def run(job: Job) -> None:
    may_sample = job.options.hash_over == "auto"  # to name the variables to hash over is to ask for a hash
    if may_sample and is_large(job.formula):
        from xorc.engines.sample.engine import sample_before_simplifying

        sample_before_simplifying(job)
    split = split_off_core(job)
    if split.core is None:
        return None
    from xorc.engines.cells.engine import Hasher
    from xorc.engines.sample.sampler import Sampler

    estimation = Estimation(job, split, job.risk)
    if not may_sample:
        return Hasher(estimation).run()
    sampler = Sampler(estimation)

    def reconsider(hashing_price: float, jobs: int) -> None:
        sampler.prepare(hashing_price / jobs)
        sampler.sample(hashing_price)

    return Hasher(estimation, reconsider).run()
