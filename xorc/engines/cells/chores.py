"""What is worth doing on the side once hashing has proved hard."""

from xorc import tuning
from xorc.engines.cells.scout import Scout
from xorc.engines.estimation import Estimation
from xorc.engines.sideline import Steps
from xorc.settle.core import count_if_small


def chores(estimation: Estimation, scout: Scout) -> Steps:
    """Better guesses, and bounds for a run that is stopped."""
    job = estimation.job
    scout.climb(tuning.HARD_CLIMBS, tuning.HARD_STAKE, job.meter)
    for done, width in enumerate(tuning.BEAM_WIDTHS):
        if done == tuning.CEILING_AFTER_BEAMS:
            yield 0.0
            scout.seek_ceiling(job.meter)
        yield 0.0
        scout.beam(width, job.meter)


def search_longer(estimation: Estimation) -> None:
    if estimation.job.options.hash_over != "declared":
        count = count_if_small(estimation.core, tuning.HARD_SEARCH_STEPS, estimation.job.meter)
        if count is not None:
            estimation.settle(count)


def listing_steps(estimation: Estimation) -> Steps:
    """Where models are hard to find, guesses fall far short. So list them in slices, while the guess stays low."""
    conflicts = 0
    while estimation.job.options.hash_over != "declared":
        most = estimation.few_models(estimation.guess.bits, tuning.HARD_LISTING_BITS)
        if estimation.core.weights:
            most = 1 << tuning.HARD_LISTING_BITS
        if not most or estimation.listing.found > most:
            return
        conflicts += tuning.LISTING_CONFLICTS
        estimation.list_more(most, conflicts)
        yield 0.0
