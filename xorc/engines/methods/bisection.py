"""The paper's algorithm as it stands, over the declared variables, with no shortcut."""

import math
from collections.abc import Iterator

from xorc.engines.cells.trial import CellTrial, Piece, Subject
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.errors import InputError
from xorc.jobs.hashing import Hashing
from xorc.jobs.workers import Runner
from xorc.settle.claims import check_distance
from xorc.settle.listing import Listing
from xorc.theory.hashing import Shape
from xorc.theory.paper import bisect, plan_ballot
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.variance import variance_bound


class Bisection(Method):
    """A step halves the range of the count's logarithm."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._steps = self._halvings()

    def quote(self) -> Quote:
        return DUE

    def step(self) -> None:
        next(self._steps, None)

    def _halvings(self) -> Iterator[None]:
        job, formula, options = self.job, self.job.formula, self.job.options
        if job.whole.weights or job.is_signed:
            raise InputError("the bisect engine takes no weights; choose another engine, or give --ignore-weights")
        listing = Listing(formula, {}, job.meter).extend(options.first_models if formula.assumed_distance else 0)
        check_distance(formula, listing.models)
        if not listing.found:
            self.count.settle(0)
            return
        job.note_if_hashing_is_slow()
        runner = self.count.runner(Subject(formula), False, self.count.closing)
        for low, high in bisect(len(formula.counted), options.alpha, options.beta, lambda s: self._majority(runner, s)):
            lower, upper = max(floor_of_power(low), 1), ceiling_of_power(high)
            job.update(lower=lower, upper=upper)
            yield
        if lower == upper:
            self.count.settle(lower)
            return
        estimate = min(max(floor_of_power((math.log2(lower) + math.log2(upper)) / 2), lower), upper)
        self.count.answer(
            estimate=estimate, epsilon=math.ceil(1e4 * (max(upper / estimate, estimate / lower) - 1)) / 1e4
        )

    def _majority(self, runner: Runner[Piece], rows: int) -> bool:
        """RA_t. Voting stops once one side cannot be outvoted."""
        job, formula, options = self.job, self.job.formula, self.job.options
        bound = variance_bound(len(formula.counted), formula.least_distance, options.bound)
        ballot = plan_ballot(bound, rows, options.alpha, options.beta, options.delta)
        shape = Shape(rows, ballot.density, reduced=False)
        issued, votes = 0, [0, 0]
        while 2 * max(votes) < ballot.votes:
            while len(runner) < runner.jobs and issued < ballot.votes:
                runner.issue(CellTrial(shape, 1, job.seed()))
                issued += 1
            cell = runner.collect()
            votes[cell.sizes.size > 0] += 1
        runner.abandon()
        job.update(hashing=Hashing.of(formula, "declared", shape, cell.length, "as the paper does"))
        return votes[1] > votes[0]
