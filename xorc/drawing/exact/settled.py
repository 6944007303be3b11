"""Draw from what simplifying has settled: the free variables, and the parts that have been counted exactly."""

from collections.abc import Iterator
from itertools import count

from xorc import prices
from xorc.drawing.exact.free import FreeVariables
from xorc.drawing.exact.shelf import KeptListing
from xorc.drawing.recipe import Piece
from xorc.jobs.job import Job
from xorc.settle.core import ENTRIES_PER_STEP, SEARCH_CLAUSES, Core, is_small
from xorc.settle.listing import LISTING_CONFLICTS
from xorc.settle.reduction import Reduction
from xorc.settle.search import TABLE_VARIABLES


def settled_pieces(job: Job, reduction: Reduction | None) -> Iterator[Piece]:
    """With no reduction, only the variables that the formula does not mention are settled."""
    formula, weights = job.formula, job.whole.weights
    free = [each for each in formula.counted if each not in formula.mentioned]
    if free := free + (reduction.free if reduction else []):
        yield Piece("free variables", FreeVariables(free, weights), dict(zip(free, free)), prices.COIN_WORK * len(free))
    if reduction:
        yield from (_piece_for(core, job) for core in reduction.settled if core.formula.counted)


def _piece_for(core: Core, job: Job) -> Piece:
    """A count keeps nothing of how it settled a part. So the same methods take turns again, with growing budgets."""
    plain, listing, work = core.widened(), None, prices.DESCENT_WORK * core.formula.variables
    for turn in count():
        steps = job.options.search_steps << 2 * turn
        if is_small(core) and (core.formula.variables > TABLE_VARIABLES or core.size > SEARCH_CLAUSES):
            from xorc.drawing.exact.tables import descent_by_tables

            if tables := descent_by_tables(plain, core.weights, ENTRIES_PER_STEP * steps, job.meter):
                return Piece.of("elimination", tables, core, work)
        if core.size <= SEARCH_CLAUSES:
            from xorc.drawing.exact.branches import descent_by_search

            if branches := descent_by_search(plain, core.weights, steps):
                return Piece.of("search", branches, core, work)
        listing = listing or KeptListing(core, job.meter)
        if listing.extend(job.options.first_models << turn, LISTING_CONFLICTS << turn).is_all:
            break
    assert listing is not None
    return Piece.of("listing", listing.shelf, core)
