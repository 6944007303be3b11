"""Find from pilots where the count lies, and so how large a cell to bet on.

Each pilot also bets against a lower count, which needs no variance. So after a cell that leaves the interval a
little too wide, they may be the cheapest way to finish.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

from xorc import prices
from xorc.engines.cells.pilots import Pilots
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote

DEAR_WORK = 0.05
"""Where a climb takes this much work, few pilots can be afforded. They get twice the length, and half the models."""
PILOT_PATIENCE = 0.2
"""Pilots go on until their error costs less than their work, in a cell that is taken to cost at least this."""
LEAST_ERROR = 0.1
"""A guess whose variance is this share of its square is close enough."""


@dataclass
class _UnderWay:
    """It has `rows` XORs, and had taken `deepened_work` when it last got one more. `pay` settles its bet."""

    cell: Cell
    rows: float
    pay: Callable[[float], None]
    queue: CellQueue | None = None
    deepened_work: float = 0.0

    def bits_of(self, size: float) -> float:
        return self.rows + self.cell.reading.depth + math.log2(size) if size else -math.inf


class Pilot(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._pilots: Pilots | None = None
        self._under_way: _UnderWay | None = None
        self._closing = count.closing.enter_context(ExitStack())
        self._work = self._each = 0.0
        """Of all pilots since the last one that gave the guess; and of one."""
        self._has_located = False

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if self._pilots and self._has_located:
            pilots, _ = estimation.tally.estimates_left(self._pilots.variance)
            return None if estimation.tally.is_cell_open else Quote(finish=self._work + pilots * self._each)
        if estimation.is_trusted:
            return DUE if self._under_way else None
        price = estimation.hashing_price()
        return Quote(price / 10, self.count.shared(price)) if estimation.is_guessed else None

    def step(self) -> None:
        estimation = self.count.estimation
        if estimation.is_trusted and not self._has_located:  # another method has made it needless
            self._close()
            return
        dearness = 1 + estimation.climb_work / DEAR_WORK
        pilots = self._pilots = self._pilots or Pilots(estimation.subject, estimation.guess_bits, dearness)
        pilot = self._under_way = self._under_way or self._open(pilots)
        self._advance(pilot)
        cell, (size, depth, _) = pilot.cell, pilot.cell.reading
        if not self._has_located:
            searching = cell.work - cell.cap * (1 + depth / 2) * estimation.cell_model_work
            proof_work = prices.PROOF_PER_PILOT * searching * math.sqrt(pilots.shortening)
            estimation.proof_work = max(estimation.proof_work, proof_work)
        is_dear = depth > 0 and cell.work > PILOT_PATIENCE and not self._has_located
        if is_dear and (cell.is_done or cell.work > 2 * pilot.deepened_work):
            # To show that it has no further model may cost as much as the cell, so it is judged by when it was full.
            self._close()
            estimation.locate(pilot.bits_of(cell.cap / 2 + size / 4 if cell.is_done else cell.cap))
        elif cell.is_done:
            self._take(pilots, pilot, pilot.bits_of(size))
        elif size and not pilots.estimates:
            estimation.add_guess("an unfinished pilot", pilot.bits_of(size), cell.work**2)

    def _open(self, pilots: Pilots) -> _UnderWay:
        estimation, stake = self.count.estimation, self.count.estimation.rough_stake
        if self._has_located:
            pilots.centre, (_, stake) = estimation.guess_bits, estimation.tally.estimates_left(pilots.variance)
        pay, trial = estimation.tally.open_estimate(stake, is_main=self._has_located), pilots.trial(self.job.seed())
        return _UnderWay(Cell(trial, is_here=True), trial.shape.rows - estimation.subject.surplus_bits, pay)

    def _advance(self, pilot: _UnderWay) -> None:
        subject, cell, before, depth = self.count.estimation.subject, pilot.cell, self.meter.work, pilot.cell.reading[1]
        if cell.is_here:
            cell.advance_here(subject, self.meter, self.count.jobs)
        else:
            if pilot.queue is None:
                pilot.queue = CellQueue(self.count.runner(subject, True, self._closing))
                pilot.queue.add(cell)
            pilot.queue.advance()
        self._work += self.meter.work - before
        self.count.estimation.invested += self.meter.work - before
        if cell.reading.depth > depth:
            pilot.deepened_work = cell.work

    def _take(self, pilots: Pilots, pilot: _UnderWay, bits: float) -> None:
        estimation = self.count.estimation
        self._close()
        pilot.pay(bits)
        pilots.add(bits)
        self._each += (pilot.cell.work - self._each) / len(pilots.estimates)
        if self._has_located:
            estimation.tally.pool_estimate(bits, 1 / pilots.variance)
            return
        estimation.add_guess(pilots.name, bits)
        error = pilots.variance / len(pilots.estimates)
        if error <= max(self._work / max(1.5 * self._each, PILOT_PATIENCE), LEAST_ERROR):
            estimation.locate(pilots.mean, error)
            self._has_located, self._work = True, 0.0
        else:
            self._pilots = pilots.steadier()

    def _close(self) -> None:
        self._closing.close()
        self._under_way = None
