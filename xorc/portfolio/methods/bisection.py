"""Boreale and Gorla's algorithm as it stands, over the declared variables, with no shortcut."""

import math
from collections.abc import Iterator
from functools import partial

from xorc.algorithms.assumed_distance import check_distance
from xorc.algorithms.enumeration import Enumerator
from xorc.algorithms.hashing.cells import CellPiece, CellTrial
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.errors import InputError
from xorc.portfolio.findings import Counted, Finding, Finished, Reported
from xorc.portfolio.method import DUE, Method, Quote
from xorc.portfolio.methods.cells import hashing_notices
from xorc.runtime.result import HashSummary
from xorc.runtime.trials import Runner
from xorc.theory.hashing import Shape
from xorc.theory.paper import bisect, plan_ballot
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.variance import variance_bound


class Bisection(Method):
    """A step halves the range of the count's logarithm."""

    _halvings: Iterator[tuple[float, float]] | None = None
    _summary: HashSummary | None = None
    _lower = _upper = 0

    def quote(self) -> Quote:
        return DUE

    def step(self) -> Iterator[Finding]:
        if self._halvings is None:
            yield from self._start()
        elif bits := next(self._halvings, None):
            self._lower, self._upper = max(floor_of_power(bits[0]), 1), ceiling_of_power(bits[1])
            yield Reported({"lower": self._lower, "upper": self._upper, "hashing": self._summary})
        elif (lower := self._lower) == (upper := self._upper):
            yield Counted(lower)
        else:
            estimate = min(max(floor_of_power((math.log2(lower) + math.log2(upper)) / 2), lower), upper)
            epsilon = math.ceil(1e4 * (max(upper / estimate, estimate / lower) - 1)) / 1e4
            yield Reported({"estimate": estimate, "epsilon": epsilon})
            yield Finished(estimate)

    def _start(self) -> Iterator[Finding]:
        formula, options = self.view.whole.formula, self.job.options
        if self.view.whole.weights or self.view.strategy.is_signed:
            raise InputError("the bisect engine takes no weights; choose another engine, or give --ignore-weights")
        first = Enumerator(formula, {}, self.meter).extend(options.first_models if formula.assumed_distance else 0)
        check_distance(formula, first.models)
        if not first.found:
            yield Counted(0)
            return
        yield from hashing_notices()
        runner = self.runner(UnweightedFormula(formula))
        self._halvings = bisect(len(formula.counted), options.alpha, options.beta, partial(self._majority, runner))

    def _majority(self, runner: Runner[CellPiece], rows: int) -> bool:
        """RA_t. Voting stops once one side cannot be outvoted."""
        job, formula, options = self.job, self.view.whole.formula, self.job.options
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
        self._summary = HashSummary.of(formula, "declared", shape, cell.length, "as the paper does")
        return votes[1] > votes[0]
