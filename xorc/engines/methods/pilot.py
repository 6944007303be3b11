"""Estimate the count from pilots: cells of a few models, under short XORs whose variance has no proved bound.

Their mean says where the count lies, and so how large a cell to bet on. Each also bets against a lower count, which
needs no variance. So after a cell that leaves the interval a little too wide, pilots may be the cheapest way to finish.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack

from xorc import prices
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.trial import CellTrial, Sizes
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.theory.guess import mean_bits
from xorc.theory.hashing import choose_shape
from xorc.theory.variance import variance_bound

PILOT_MODELS = 10
"""A pilot gets one more XOR whenever it has so many models."""
LEAD_BITS = 3
"""It starts this far below the guess."""
XOR_BITS = 1.4
"""At first an XOR takes as many variables as hold so many bits of the count."""
DEAR_WORK = 0.05
"""Where a climb takes this much work, few pilots can be afforded. They get twice the length, and half the models."""
MOST_VARIANCE = 1.5
"""If the pilots' variance is more than this many times their squared mean, their XORs grow by half."""
PILOT_PATIENCE = 0.3
"""Pilots go on until their error costs less than their work, in a cell that is taken to cost at least this."""

_DEPTHS = 60
_LEAST_ERROR = 0.1
_LEAST_BITS_PER_VARIABLE = 1 / 6


class Pilot(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._cell: Cell | None = None
        self._queue: CellQueue | None = None
        self._pay: Callable[[float], None] | None = None
        self._closing = count.closing.enter_context(ExitStack())
        self._estimates: list[float] = []
        """In bits, of all pilots with XORs of the present length."""
        self._centre: float | None = None
        self._stretch, self._rows, self._work, self._each = XOR_BITS, 0, 0.0, 0.0
        self._shortening = 1.0
        """How many times longer the XORs of a cell with a proved variance are."""
        self._has_located = False

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if self._has_located:
            pilots, _ = estimation.tally.estimates_left(self._variance)
            return None if estimation.tally.is_cell_open else Quote(finish=pilots * self._each)
        if estimation.is_trusted:
            return DUE if self._cell else None
        if not estimation.is_guessed:
            return None
        price = estimation.hashing_price()
        return Quote(price / 10, self.count.shared(price))

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        if estimation.is_trusted and not self._has_located:  # another method has made it needless
            self._close()
            return
        cell = self._cell = self._cell or self._new_cell()
        if cell.is_here:
            cell.advance_here(estimation.subject, self.meter, self.count.jobs)
        else:
            if self._queue is None:
                self._queue = CellQueue(self.count.runner(estimation.subject, True, self._closing))
                self._queue.add(cell)
            self._queue.advance()
        self._work += self.meter.work - before
        if not self._has_located:
            searching = cell.work - cell.cap * (1 + cell.reading.depth / 2) * estimation.cell_model_work
            estimation.proof_work = max(
                estimation.proof_work, prices.PROOF_PER_PILOT * searching * math.sqrt(self._shortening)
            )
        self._read(cell)

    def _new_cell(self) -> Cell:
        estimation, subject = self.count.estimation, self.count.estimation.subject
        if self._centre is None or self._has_located:
            self._centre = estimation.guess_bits
        bits, m = self._centre + subject.surplus_bits, len(subject.formula.counted)
        self._rows = max(round(bits) - LEAD_BITS, 0)
        shape, _ = choose_shape(variance_bound(m, subject.formula.least_distance), self._rows, 0, True)
        dearness = 1 + estimation.climb_work / DEAR_WORK
        length = math.ceil(self._stretch * dearness / max(bits / m, _LEAST_BITS_PER_VARIABLE))
        trial = CellTrial(shape, PILOT_MODELS / min(dearness, 2), self.job.seed(), Sizes.empty(_DEPTHS))
        stake = estimation.tally.estimates_left(self._variance)[1] if self._has_located else estimation.rough_stake
        self._pay = estimation.tally.open_estimate(stake, is_main=self._has_located)
        self._shortening = max(shape.mean_length(m) / length, 1)
        return Cell(trial._replace(length=length) if self._shortening > 1 else trial, is_here=True)

    def _read(self, cell: Cell) -> None:
        assert self._pay is not None and self._centre is not None
        estimation, (size, depth, _) = self.count.estimation, cell.reading
        bits = self._rows + depth + math.log2(size) - estimation.subject.surplus_bits if size else -math.inf
        if not cell.is_done:
            if size and not self._estimates:
                estimation.raise_guess(bits)
            return
        self._close()
        self._pay(bits)
        self._estimates.append(bits)
        self._each += (cell.work - self._each) / len(self._estimates)
        if self._has_located:
            estimation.tally.pool_estimate(bits, 1 / self._variance)
            return
        estimation.add_guess(f"pilots of {self._stretch}", bits)
        self._centre = self._mean if self._mean > -math.inf else self._centre - LEAD_BITS * self._stretch / XOR_BITS
        error = self._variance / len(self._estimates)
        if self._mean > -math.inf and error <= max(self._work / max(2 * self._each, PILOT_PATIENCE), _LEAST_ERROR):
            estimation.locate(self._mean, error)
            self._has_located = True
        elif self._variance > MOST_VARIANCE:
            self._stretch, self._estimates = 1.5 * self._stretch, []

    @property
    def _mean(self) -> float:
        return mean_bits([(bits, 1) for bits in self._estimates])

    @property
    def _variance(self) -> float:
        """Over the squared mean. Before there are any deviations, it is taken to be a half."""
        mean, pilots = self._mean, len(self._estimates)
        if mean == -math.inf:
            return 2 * MOST_VARIANCE
        return (0.5 + sum((math.exp2(bits - mean) - 1) ** 2 for bits in self._estimates)) / pilots

    def _close(self) -> None:
        self._closing.close()
        self._cell = self._queue = None
