"""List a few cells of random hashes, and bet on the size of each."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from xorc.algorithms.hashing.cells import CellSizes, CellTrial
from xorc.algorithms.hashing.queue import Cell, CellQueue
from xorc.algorithms.hashing.variables import HashVariables, choose_variables
from xorc.portfolio.costs import spare_work
from xorc.portfolio.findings import CellRead, Finding, Noted, Reported
from xorc.portfolio.method import Method, Quote
from xorc.records import NamedTuple
from xorc.runtime.result import HashSummary
from xorc.sat import HARD_CONFLICTS
from xorc.sat.native import SLOWER, has_native_xors
from xorc.theory.cell_plan import CellPlan

if TYPE_CHECKING:
    from xorc.portfolio.view import View


class CellTuning(NamedTuple):
    polish_models: float = 100
    """A cell aims at up to so many models, for a closer estimate, where they are nearly free."""
    budget: int = HARD_CONFLICTS
    """A cell that takes about so many conflicts is split into cubes."""


def hashing_notices() -> Iterator[Finding]:
    if not has_native_xors():
        yield Reported({"warning": SLOWER})


def variables_for(view: View) -> HashVariables:
    estimation, factor = view.estimation, view.decomposition.factor
    return choose_variables(view.whole, view.strategy.hash_over, estimation.hashed, factor, estimation.guess_bits)


class CellCounting(Method):
    tuning: CellTuning = CellTuning()

    def set_up(self) -> None:
        self._under_way: deque[tuple[CellPlan, Cell]] = deque()
        self._cells, self._price = 1, 0.0
        """How many were needed, and the price of each, before those under way were planned."""

    def quote(self) -> Quote | None:
        estimation = self.estimation
        if not (estimation.is_trusted and estimation.has_model):
            return None
        if not self._under_way:
            return Quote(finish=self.shared(self.view.hashing_price()))
        cell = self._under_way[0][1]
        left = cell.work_left if cell.finished else max(self._price - cell.work, cell.work_left)
        later = self._cells - estimation.sequence.is_cell_open  # one that a batch has overtaken counts for nothing
        return Quote(finish=self.shared(self.view.hashing_price(left + later * (cell.work + left))))

    def step(self) -> Iterator[Finding]:
        sequence, queue = self.estimation.sequence, self._queue
        yield from hashing_notices()
        if not self._under_way:
            self._cells, _ = sequence.need.cells()
            self._price = self.estimation.cells_price / self._cells
            self._open()
        while sequence.wants_cell and queue.has_room:
            self._open()
        if queue.advance():
            yield from self._findings_of(*self._under_way.popleft())
        else:
            plan, cell = self._under_way[0]
            yield CellRead(plan, cell.reading, is_done=False)

    @cached_property
    def _variables(self) -> HashVariables:
        return variables_for(self.view)

    @cached_property
    def _queue(self) -> CellQueue:
        return CellQueue(self.runner(self._variables.hashed), self.tuning.budget)

    def _open(self) -> None:
        estimation = self.estimation
        _, size = estimation.sequence.need.cells()
        affordable = size * spare_work(self.meter) / self._price if estimation.offers else 0
        safe = 0 if estimation.sequence.found else size * (1 + math.sqrt(estimation.guess_error))
        plan = self.view.bets.open_cell(self._variables.space, min(max(affordable, safe), self.tuning.polish_models))
        cell = Cell(CellTrial(plan.shape, plan.bet.cap, self.job.seed(), CellSizes.empty(plan.depths)))
        self._under_way.append((plan, self._queue.add(cell)))

    def _findings_of(self, plan: CellPlan, cell: Cell) -> Iterator[Finding]:
        estimation, (size, depth, is_whole) = self.estimation, cell.reading
        yield CellRead(plan, cell.reading, is_done=True)
        shape, self._price = plan.shape._replace(rows=plan.shape.rows + depth), cell.work
        if not shape.rows and is_whole:
            yield Noted("few models")
        refuting = max(cell.work - size * estimation.costs.cell_model_work, 0)
        yield estimation.costs._replace(refutation_work=refuting / math.sqrt(size + 1))
        hashed, _, over, reason = self._variables
        yield Reported({"hashing": HashSummary.of(hashed.formula, over, shape, cell.length, reason), "engine": "cells"})
