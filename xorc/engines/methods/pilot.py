"""Find where the count lies, to about a bit, from a small cell that starts below the guess. It is no bet."""

import math
from contextlib import ExitStack

from xorc import prices
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.trial import CellTrial, Sizes
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.theory.hashing import choose_shape
from xorc.theory.variance import variance_bound

PILOT_MODELS = 5
"""The pilot gets one more XOR whenever it has so many models."""
LEAD_BITS = 4
"""It starts this far below the guess, and twice as far each time that it finds no model."""

_DEPTHS = 40


class Pilot(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._cell: Cell | None = None
        self._queue: CellQueue | None = None
        self._rows: int | None = None
        self._lead, self._work = LEAD_BITS, 0.0
        self._closing = count.closing.enter_context(ExitStack())

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if estimation.is_trusted:
            return DUE if self._queue else None
        if not (self.count.is_supported and estimation.is_guessed):
            return None
        return Quote(finish=self.count.shared(estimation.hashing_price() + estimation.proof_work))

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        if estimation.is_trusted:  # another method has made it needless, so free its workers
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
        estimation.proof_work = max(prices.PROOF_PER_PILOT * self._work, 0 if cell.is_done else estimation.proof_work)
        self._read(cell)

    def _new_cell(self) -> Cell:
        estimation, formula = self.count.estimation, self.count.estimation.subject.formula
        if self._rows is None:
            self._rows = max(round(estimation.guess_bits + estimation.subject.surplus_bits) - self._lead, 0)
        shape, _ = choose_shape(variance_bound(len(formula.counted), formula.least_distance), self._rows, 0, True)
        return Cell(CellTrial(shape, PILOT_MODELS, self.job.seed(), Sizes.empty(_DEPTHS)), is_here=True)

    def _read(self, cell: Cell) -> None:
        assert self._rows is not None
        estimation, (size, depth, is_whole) = self.count.estimation, cell.reading
        # A pilot that has deepened was full one XOR ago, which says more of its mean than the few models left.
        mean = (PILOT_MODELS + size / 2) / 2 if depth else size + 0.3
        bits = self._rows + depth + math.log2(mean) - estimation.subject.surplus_bits
        if size or depth:
            estimation.raise_guess(bits)
        if not cell.is_done:
            return
        self._close()
        if not is_whole:
            self._rows += depth
        elif size or depth or not self._rows:
            estimation.locate(bits)
        else:
            self._rows, self._lead = max(self._rows - self._lead, 0), 2 * self._lead

    def _close(self) -> None:
        self._closing.close()
        self._cell = self._queue = None
