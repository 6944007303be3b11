"""The first step of most engines: settle what is cheap, and get the core that is left."""

from operator import ne

from xorc import tuning
from xorc.errors import InputError
from xorc.jobs.job import Job
from xorc.sat.native import XorSolver
from xorc.settle.core import Core, count_if_small
from xorc.settle.listing import Listing
from xorc.settle.split import Split, split_declared, split_minimal


def split_off_core(job: Job) -> Split:
    """Settles the job if no core is left. Otherwise the caller hears of the split, for the exact counter."""
    whole, options = job.whole, job.options

    def show(split: Split) -> None:
        if not job.is_signed:
            lower, upper = split.bounds
            job.update(lower=max(lower, job.seen), upper=upper)

    if options.hash_over != "declared" and (count := _count_if_few(job)) is not None:
        job.settle(count)
        return Split(count)
    job.update(stage="simplifying")
    if options.hash_over == "declared":
        split = split_declared(whole, options.first_models, job.meter)
    else:
        if whole.formula.assumed_distance:
            split_declared(whole, options.first_models, job.meter)  # simplifying would hide a false claim
        split = split_minimal(whole, options.first_models, job.meter, options.search_steps, show)
    if split.core is not None and job.is_signed:
        split = Split(split.factor * _signed_count(job, split.core))
    if split.core is None:
        job.settle(split.factor)
    else:
        show(split)
        if options.engine in ("auto", "exact"):
            job.caller.send(split)
    return split


def _count_if_few(job: Job) -> int | None:
    """A solver loads a long formula in a tenth of the time that simplifying takes, and may soon run out of models."""
    formula, literals = job.formula, len(job.formula.clauses.flat)
    if literals < tuning.RAW_LISTING_LITERALS or formula.assumed_distance:
        return None
    job.update(stage="listing")
    listing = Listing(formula, job.whole.weights, job.meter, XorSolver(formula, job.meter))
    for most in range(tuning.RAW_MODELS):
        if listing.extend(most, literals // tuning.RAW_LITERALS_PER_CONFLICT).is_all:
            return listing.weight
        if listing.found <= most or (most and sum(map(ne, *listing.models[-2:])) <= tuning.RAW_NEAR):
            break
    if not job.is_signed:
        job.seen = max(job.seen, listing.weight)
        job.update(lower=job.seen)
    return None


def _signed_count(job: Job, core: Core) -> int:
    count = count_if_small(core, tuning.HARD_SEARCH_STEPS, job.meter)
    if count is not None:
        return count
    listing = Listing(core.formula, core.weights, job.meter).extend(1 << tuning.HARD_LISTING_BITS)
    if not listing.is_all:
        raise InputError(
            "a negative weight or multiplier allows no estimate, and the formula is too large to count exactly"
        )
    return listing.weight
