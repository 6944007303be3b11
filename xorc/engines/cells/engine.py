"""The `cells` engine: count a few small cells, and let each add evidence."""

import math
from collections import deque

from xorc import tuning
from xorc.engines.cells.guess import Guesser
from xorc.engines.cells.route import Route, choose_route
from xorc.jobs.job import Job
from xorc.sat import Undecided
from xorc.settle.listing import list_models
from xorc.settle.split import Split, search_if_small, split_declared, split_minimal
from xorc.theory.tally import CellPlan, Tally

_LISTING_SLACK_BITS = 2
_MOST_LISTING_BITS = 16


def count_cells(job: Job) -> None:
    split = split_off_core(job)
    if split.core is not None:
        _Cells(job, split).run()


def split_off_core(job: Job) -> Split:
    """Settles the job if no core is left."""
    formula, options = job.formula, job.options
    if options.hash_over == "declared":
        split = split_declared(formula, options.first_models, job.meter)
    else:
        if formula.assumed_distance:
            split_declared(formula, options.first_models, job.meter)  # simplifying would hide a false claim
        split = split_minimal(formula, options.first_models, job.meter, options.search_steps)
    if split.core is None:
        job.settle(split.factor)
    else:
        job.update(lower=split.factor * split.seen, upper=split.factor << len(split.core.counted))
        job.tell(split)
    return split


class _Cells:
    def __init__(self, job: Job, split: Split) -> None:
        assert split.core is not None
        self.job, self.split, self.core = job, split, split.core
        self.tally = Tally(job.options.epsilon, job.options.delta, split.seen, len(self.core.counted))

    def run(self) -> None:
        guesser = Guesser(self.core, self.tally.evidence, self.job.rng, self.job.meter, self.report)
        guesser.start()
        if self.settled_by_listing(guesser.bits, tuning.EASY_LISTING_BITS):
            return
        try:
            guesser.confirm(tuning.HARD_CONFLICTS)
        except Undecided:
            guesser.climb_further()
            if self.settled_by_listing(guesser.bits, tuning.HARD_LISTING_BITS) or self.settled_by_search():
                return
            guesser.seek_ceiling()
            guesser.confirm(None)
        self.tally.guess_at(guesser.bits)
        self.count(choose_route(self.job.formula, self.split, self.job.options.hash_over, guesser.bits))

    def settled_by_listing(self, guess_bits: float, worthwhile_bits: float) -> bool:
        """List every model if there seem to be few, or fewer than the cells would list."""
        options = self.job.options
        most_bits = min(self.tally.work_bits, _MOST_LISTING_BITS)
        if options.hash_over != "declared":
            most_bits = max(most_bits, worthwhile_bits, math.log2(options.first_models))
        if max(guess_bits, math.log2(self.tally.seen)) > most_bits:
            return False
        models, is_all = list_models(self.core, round(2 ** (most_bits + _LISTING_SLACK_BITS)), None, self.job.meter)
        self.tally.seen = max(self.tally.seen, len(models))
        if is_all:
            self.job.settle(self.split.factor * len(models))
        return is_all

    def settled_by_search(self) -> bool:
        if self.job.options.hash_over == "declared":
            return False
        count = search_if_small(self.core, self.split.determined, tuning.HARD_SEARCH_STEPS)
        if count is not None:
            self.job.settle(self.split.factor * count)
        return count is not None

    def count(self, route: Route) -> None:
        plans: deque[CellPlan] = deque()
        with self.job.runner(route.formula) as runner:
            while (estimate := self.tally.estimate()) is None:
                while runner.has_room:
                    plans.append(self.tally.plan(route.space))
                    runner.issue(self.job.trial(plans[-1].shape, plans[-1].cap))
                plan, outcome = plans.popleft(), runner.collect()
                if plan.shape.rows == 0 and outcome.size < plan.cap:  # the cell was the whole formula
                    self.job.settle(outcome.size * (self.split.factor if route.formula is self.core else 1))
                    return
                self.tally.take(plan, outcome.size)
                self.report(hashing=route.hashing(plan, outcome.length))
        self.report(estimate=self.split.factor * estimate)

    def report(self, **changes: object) -> None:
        lower, upper = self.tally.interval()
        self.job.update(lower=self.split.factor * lower, upper=self.split.factor * upper, **changes)
