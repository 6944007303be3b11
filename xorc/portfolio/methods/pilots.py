"""Find from pilots where the count lies, and so how large a cell to bet on.

Each pilot also bets against a lower count, which needs no variance. So after a cell that leaves the interval a
little too wide, pilots may be the cheapest way to finish.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc.algorithms.hashing.pilots import PilotSeries
from xorc.algorithms.hashing.queue import Cell, CellQueue, CubeBudgets
from xorc.portfolio.findings import Estimated, Finding, Guessed, Located, Refined
from xorc.portfolio.method import DUE, Method, Quote
from xorc.records import NamedTuple

if TYPE_CHECKING:
    pass


class PilotTuning(NamedTuple):
    dear_work: float = 0.05
    """Where a path of a tree-size estimate takes this much work, pilots get twice the length and half the models."""
    patience: float = 0.2
    """Pilots go on until their error costs less than their work, in a cell that is taken to cost at least this."""
    budgets: CubeBudgets = CubeBudgets()


class _OpenPilot:
    """It began with `rows` XORs, net of those for weights, and had taken `deepened_work` when it last got one more."""

    def __init__(self, cell: Cell, rows: float, ticket: int) -> None:
        self.cell, self.rows, self.ticket = cell, rows, ticket
        self.queue: CellQueue | None = None
        self.deepened_work = 0.0

    def bits_of(self, size: float) -> float:
        return self.rows + self.cell.reading.depth + math.log2(size) if size else -math.inf


class Piloting(Method):
    tuning: PilotTuning = PilotTuning()

    def set_up(self) -> None:
        self._series: PilotSeries | None = None
        self._open_pilot: _OpenPilot | None = None
        self._work = self._each = 0.0
        """Of all pilots since the last one that gave the guess; and of one."""
        self._has_located = False

    def quote(self) -> Quote | None:
        estimation, sequence = self.estimation, self.estimation.sequence
        if self._series and self._has_located:
            if sequence.is_cell_open or self.view.goal.needs_models:  # a closed interval draws no sample
                return None
            pilots, _ = sequence.estimates_left(self._series.variance)
            return Quote(finish=self._work + pilots * self._each)
        if estimation.is_trusted:
            return DUE if self._open_pilot else None
        price = self.view.hashing_price()
        return Quote(price / 10, self.shared(price)) if estimation.is_guessed else None

    def step(self) -> Iterator[Finding]:
        estimation = self.estimation
        if estimation.is_trusted and not self._has_located:  # another method has made the pilot needless
            self._close()
            return
        dearness = 1 + estimation.costs.path_work / self.tuning.dear_work
        series = self._series = self._series or PilotSeries(estimation.hashed, estimation.guess_bits, dearness)
        pilot = self._open_pilot = self._open_pilot or self._open(series)
        yield from self._advance(pilot)
        cell, (size, depth, _) = pilot.cell, pilot.cell.reading
        if not self._has_located:
            searching = cell.work - cell.cap * (1 + depth / 2) * estimation.costs.cell_model_work
            yield estimation.costs.refuting_at_least(searching * math.sqrt(series.shortening))
        is_dear = depth > 0 and cell.work > self.tuning.patience and not self._has_located
        if is_dear and (cell.is_done or cell.work > 2 * pilot.deepened_work):
            # To show that it has no further model may cost as much as a cell, so it is judged by when it was full.
            self._close()
            yield Located(pilot.bits_of(cell.cap / 2 + size / 4 if cell.is_done else cell.cap))
        elif cell.is_done:
            yield from self._findings_of(series, pilot, pilot.bits_of(size))
        elif size and not series.estimates:
            yield Guessed("an unfinished pilot", pilot.bits_of(size), cell.work**2)

    def _open(self, series: PilotSeries) -> _OpenPilot:
        estimation, stake = self.estimation, None
        if self._has_located:
            series.centre, (_, stake) = estimation.guess_bits, estimation.sequence.estimates_left(series.variance)
        ticket, trial = self.view.bets.open_estimate(stake, self._has_located), series.trial(self.job.seed())
        return _OpenPilot(Cell(trial, is_here=True), trial.shape.rows - estimation.hashed.surplus_bits, ticket)

    def _advance(self, pilot: _OpenPilot) -> Iterator[Finding]:
        hashed, cell, depth = self.estimation.hashed, pilot.cell, pilot.cell.reading.depth
        budgets = self.tuning.budgets
        with self.meter.measuring() as step:
            if cell.is_here:
                cell.advance_here(hashed, self.meter, self.job.jobs, budgets)
            else:
                if pilot.queue is None:
                    pilot.queue = CellQueue(self.runner(hashed, True), budgets)
                    pilot.queue.add(cell)
                pilot.queue.advance()
        self._work += step.work
        yield self.estimation.costs.investing(step.work)
        if cell.reading.depth > depth:
            pilot.deepened_work = cell.work

    def _findings_of(self, series: PilotSeries, pilot: _OpenPilot, bits: float) -> Iterator[Finding]:
        self._close()
        yield Estimated(pilot.ticket, bits)
        series.add(bits)
        self._each += (pilot.cell.work - self._each) / len(series.estimates)
        if self._has_located:
            yield Refined(bits, 1 / series.variance)
            return
        yield Guessed(series.name, bits)
        error = series.variance / len(series.estimates)
        if error <= self._work / max(1.5 * self._each, self.tuning.patience):
            yield Located(series.mean, error)
            self._has_located, self._work = True, 0.0
        else:
            self._series = series.steadier()

    def _close(self) -> None:
        self.closing.close()
        self._open_pilot = None
