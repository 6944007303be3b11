"""The `bisect` engine: the paper's algorithm as it stands, over the declared variables, with no shortcut."""

import math

from xorc.engines.cells.trial import CellTrial, Part, Subject
from xorc.errors import InputError
from xorc.jobs.hashing import Hashing
from xorc.jobs.job import Job
from xorc.jobs.workers import Runner
from xorc.settle.claims import check_distance
from xorc.settle.listing import Listing
from xorc.theory.hashing import Shape
from xorc.theory.paper import bisect, plan_ballot
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.variance import variance_bound


def run(job: Job) -> None:
    formula, options = job.formula, job.options
    if job.whole.weights or job.is_signed:
        raise InputError("the bisect engine takes no weights; choose another engine, or give --ignore-weights")
    job.update(stage="seeking a model")
    listing = Listing(formula, {}, job.meter).extend(options.first_models if formula.assumed_distance else 0)
    check_distance(formula, listing.models)
    if not listing.found:
        job.settle(0)
        return
    job.note_if_hashing_is_slow()
    with job.runner(Subject(formula)) as runner:
        steps = bisect(len(formula.counted), options.alpha, options.beta, lambda s: _majority(job, runner, s))
        for low, high in steps:
            lower, upper = max(floor_of_power(low), 1), ceiling_of_power(high)
            job.update(lower=lower, upper=upper, stage="hashing")
    if lower == upper:
        job.settle(lower)
        return
    estimate = min(max(floor_of_power((math.log2(lower) + math.log2(upper)) / 2), lower), upper)
    job.update(estimate=estimate, epsilon=math.ceil(1e4 * (max(upper / estimate, estimate / lower) - 1)) / 1e4)


def _majority(job: Job, runner: Runner[Part], rows: int) -> bool:
    """RA_t. Voting stops once one side cannot be outvoted."""
    formula, options = job.formula, job.options
    bound = variance_bound(len(formula.counted), formula.least_distance, options.bound)
    ballot = plan_ballot(bound, rows, options.alpha, options.beta, options.delta)
    shape = Shape(rows, ballot.density, reduced=False)
    issued, votes = 0, [0, 0]
    while 2 * max(votes) < ballot.votes:
        while len(runner) < runner.jobs and issued < ballot.votes:
            runner.issue(CellTrial(shape, 1, job.seed()))
            issued += 1
        cell = runner.collect()
        votes[cell.haul.size > 0] += 1
    runner.abandon()
    job.update(hashing=Hashing.of(formula, "declared", shape, cell.length, "as the paper does"))
    return votes[1] > votes[0]
