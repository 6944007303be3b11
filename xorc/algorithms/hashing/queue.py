"""Cube and conquer (Heule, Kullmann, Wieringa and Biere) for cells: a piece that outruns its budget is split.

Pieces are the units of work for the workers. The same cubes serve all later cells.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from xorc import prices
from xorc.algorithms.hashing.cells import CellPiece, CellTrial
from xorc.runtime.trials import Runner
from xorc.sat.lookahead import Cube
from xorc.theory.bets import FAR_BITS, Reading
from xorc.theory.cell_plan import PROOF_MODELS

FAN = 8
"""A split makes so many cubes, or up to six times as many if workers are idle."""

_CUBE_DOUBLING = 24
"""The budget of a cube doubles with each so many literals."""


class Cell:
    """What the pieces of a cell have found so far, and the work that they took."""

    def __init__(self, trial: CellTrial) -> None:
        self.cap, self.sizes = trial.cap, trial.elsewhere
        self.length = self.work = 0.0
        self.waiting, self.under_way = deque([trial]), 0
        self.finished = 0
        """How many pieces were listed to their end."""

    def take(self, trial: CellTrial, piece: CellPiece) -> None:
        self.sizes, self.length = self.sizes.plus(piece.sizes, self.cap), piece.length
        self.finished += piece.cubes is None
        if self.sizes.size >= self.cap:
            self.waiting.clear()
        elif piece.cubes is not None:
            self.waiting.append(trial._replace(known=piece.models))

    @property
    def work_left(self) -> float:
        """The hardest cubes go first."""
        if not self.finished:
            return prices.OUTLOOK * self.work
        return self.work * (len(self.waiting) + self.under_way) / (self.finished + 1)

    @property
    def is_done(self) -> bool:
        return self.sizes.size >= self.cap or not (self.waiting or self.under_way)

    @property
    def reading(self) -> Reading:
        return self.sizes.reading(self.cap, self.is_done)


class CellQueue:
    """Cells come out in the order they went in. Cubes do not depend on the hash, so later cells start from them."""

    def __init__(self, runner: Runner[CellPiece], budget: int) -> None:
        """A piece is split after about `budget` conflicts, which pays even on one job."""
        self._runner, self._budget = runner, budget
        self._cells: deque[Cell] = deque()
        self._issued: deque[tuple[Cell, CellTrial]] = deque()
        self._splits: dict[Cube, list[Cube]] = {}

    def __len__(self) -> int:
        return len(self._cells)

    @property
    def has_room(self) -> bool:
        self._issue()
        return len(self._runner) < self._depth and not any(cell.waiting for cell in self._cells)

    def add(self, cell: Cell) -> Cell:
        self._cells.append(cell)
        return cell

    def advance(self) -> bool:
        """Wait for at most one piece. True if the first cell is done, and so leaves the queue."""
        self._issue()
        if not self._cells[0].is_done:
            meter = self._runner.meter
            before, piece = meter.work, self._runner.collect()
            self._take(*self._issued.popleft(), piece, meter.work - before)
        if not self._cells[0].is_done:
            return False
        self._cells.popleft()
        if not self._cells:
            self.clear()
        return True

    def clear(self) -> None:
        """Drop all that is under way. No bet may rest on it."""
        if self._issued:
            self._runner.abandon()
        self._cells.clear()
        self._issued.clear()

    @property
    def _depth(self) -> int:
        """Pieces are uneven and are collected in order, so workers need some in hand."""
        return self._runner.jobs * (3 if self._splits and self._runner.jobs > 1 else 1)

    def _issue(self) -> None:
        for cell in self._cells:
            while cell.waiting and len(self._runner) < self._depth:
                if (cubes := self._splits.get(cell.waiting[0].cube)) is not None:
                    cell.waiting.extendleft(_within(cell.waiting.popleft(), reversed(cubes)))
                else:
                    self._issued.append((cell, self._next_piece(cell)))
                    self._runner.issue(self._issued[-1][1])

    def _next_piece(self, cell: Cell) -> CellTrial:
        trial = cell.waiting.popleft()
        cell.under_way += 1
        fan = min(max(self._runner.jobs // (1 + len(self._runner) // FAN), FAN), 6 * FAN)
        return trial._replace(elsewhere=cell.sizes, conflicts=_budget(trial, self._budget), fan=fan)

    def _take(self, cell: Cell, trial: CellTrial, piece: CellPiece, work: float) -> None:
        cell.under_way, cell.work = cell.under_way - 1, cell.work + work
        cell.take(trial, piece)
        if piece.cubes is not None and piece.cubes != [trial.cube]:
            self._splits.setdefault(trial.cube, piece.cubes)


def _budget(trial: CellTrial, budget: int) -> int:
    """It grows with the cap, and with the cube, since a piece that splitting has not eased is better finished."""
    if trial.conflicts:  # it could not be split
        return trial.conflicts * 4
    models = trial.cap if trial.cap < math.inf else PROOF_MODELS
    budget += budget // 2 * bool(trial.cube)  # many cubes that just miss it would make the cell seem far dearer
    return round(budget * (0.25 + models / PROOF_MODELS) * 2 ** min(len(trial.cube) / _CUBE_DOUBLING, FAR_BITS))


def _within(trial: CellTrial, cubes: Iterable[Cube]) -> Iterator[CellTrial]:
    for cube in cubes:
        known = tuple(filter(set(cube).issubset, trial.known))
        yield trial._replace(cube=cube, known=known, conflicts=None)
