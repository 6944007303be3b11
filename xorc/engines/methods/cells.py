"""List a few cells of random hashes, and bet on the size of each."""

import math
from collections import deque
from functools import cached_property

from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.route import Route, choose_route
from xorc.engines.cells.trial import CellTrial, Sizes
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote
from xorc.theory.cell_plan import CellPlan

POLISH_MODELS = 100
"""A cell aims at up to so many models, for a closer estimate, where they are nearly free."""


class Cells(Method):
    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._under_way: deque[tuple[CellPlan, Cell]] = deque()
        self._cells, self._price = 1, 0.0
        """How many were needed, and the price of each, before those under way were planned."""

    def quote(self) -> Quote | None:
        estimation = self.count.estimation
        if not (estimation.is_trusted and estimation.has_model):
            return None
        if not self._under_way:
            return Quote(finish=self.count.shared(estimation.hashing_price()))
        cell = self._under_way[0][1]
        left = cell.work_left if cell.finished else max(self._price - cell.work, cell.work_left)
        later = self._cells - estimation.tally.is_cell_open  # one that samples have overtaken counts for nothing
        return Quote(finish=self.count.shared(estimation.hashing_price(left + later * (cell.work + left))))

    def step(self) -> None:
        tally, queue = self.count.estimation.tally, self._queue
        if not self._under_way:
            self._cells, _ = tally.need.cells()
            self._price = self.count.estimation.cells_price / self._cells
            self._open()
        while tally.wants_cell and queue.has_room:
            self._open()
        if queue.advance():
            self._take(*self._under_way.popleft())
        else:
            tally.glimpse(self._under_way[0][1].reading)

    @cached_property
    def _route(self) -> Route:
        self.job.note_if_hashing_is_slow()
        estimation = self.count.estimation
        return choose_route(self.job, self.count.split, estimation.subject, estimation.guess_bits)

    @cached_property
    def _queue(self) -> CellQueue:
        return CellQueue(self.count.runner(self._route.subject, False, self.count.closing))

    def _open(self) -> None:
        estimation = self.count.estimation
        _, size = estimation.tally.need.cells()
        affordable = size * estimation.spare_work / self._price if estimation.offers else 0
        safe = 0 if estimation.tally.found else size * (1 + math.sqrt(estimation.guess_error))
        plan = estimation.tally.plan(self._route.space, min(max(affordable, safe), POLISH_MODELS))
        cell = Cell(CellTrial(plan.shape, plan.bet.cap, self.job.seed(), Sizes.empty(plan.depths)))
        self._under_way.append((plan, self._queue.add(cell)))

    def _take(self, plan: CellPlan, cell: Cell) -> None:
        estimation, (size, depth, is_whole) = self.count.estimation, cell.reading
        located = None if estimation.tally.found else estimation.guess_bits
        estimation.tally.take(plan, cell.reading)
        if located is not None and not depth:
            estimation.tally.pool_estimate(located, 1 / estimation.guess_error)
        estimation.is_one_cell = plan.shape.rows + depth == 0 and is_whole and estimation.heaviest is None
        estimation.proof_work = max(cell.work - size * estimation.cell_model_work, 0) / math.sqrt(size + 1)
        estimation.engine, self._price = "cells", cell.work
        hashing = self._route.hashing(plan.shape._replace(rows=plan.shape.rows + depth), cell.length)
        self.job.update(hashing=hashing, engine="cells")
