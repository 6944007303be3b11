"""Cube and conquer (Heule, Kullmann, Wieringa and Biere) for cells: a piece that outruns its budget is split.

Pieces are the units of work for the workers. The same cubes serve all later cells.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from xorc import prices
from xorc.algorithms.hashing.cells import CellEnumerator, CellPiece, CellTrial
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.records import NamedTuple
from xorc.runtime.workers import Runner
from xorc.sat import Meter
from xorc.sat.lookahead import Cube, split_cube
from xorc.theory.bets import Reading
from xorc.theory.cell_plan import PROOF_MODELS

FAN = 8
"""A split makes so many cubes, or up to six times as many if workers are idle."""

_CUBE_DOUBLING = 24
_DEEPEST_DOUBLING = 40


class CubeBudgets(NamedTuple):
    """In conflicts."""

    cell: int = 20_000
    """A cell that takes more is split into cubes, which pays even on one job."""
    cube: int = 30_000
    """A cube that takes more is split again. So is a cell that is listed in this process."""
    first_step: int = 1_000
    """Of a cell that is listed in this process."""
    per_literal: float = 0.25
    """Each piece loads the formula anew, so it gets this much more for each literal."""


class Cell:
    """What the pieces of a cell have found so far, and the work that they took.

    While it `is_here`, it is listed whole in this process, in steps. A queue takes over if it outruns its budget.
    """

    def __init__(self, trial: CellTrial, is_here: bool = False) -> None:
        self.cap, self.sizes, self.is_here = trial.cap, trial.elsewhere, is_here
        self.length = self.work = 0.0
        self.waiting, self.under_way = deque([trial]), 0
        self.finished = 0
        """How many pieces were listed to their end."""
        self.first_cubes: list[Cube] | None = None
        self._enumerator: CellEnumerator | None = None
        self._meter = Meter()

    def advance_here(self, hashed: UnweightedFormula, meter: Meter, jobs: int, budgets: CubeBudgets) -> None:
        """Each step may take half as many conflicts as all before it."""
        trial, calls, work = self.waiting[0], self._meter.calls, self._meter.work
        self._meter.deadline = meter.deadline
        enumerator = self._enumerator = self._enumerator or CellEnumerator(trial, hashed, self._meter)
        piece = enumerator.advance(max(enumerator.conflicts * 3 // 2, budgets.first_step))
        if piece.cubes is None or enumerator.conflicts >= budgets.cube:
            self.is_here, self._enumerator = False, None
            if piece.cubes is not None:
                self.first_cubes = split_cube(hashed.formula, (), _fan(jobs), self._meter)
            self.take(self.waiting.popleft(), piece)
        meter.spend(self._meter.work - work, self._meter.calls - calls)
        self.work = self._meter.work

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
        sizes = self._enumerator.sizes if self._enumerator else self.sizes
        return sizes.reading(self.cap, self.is_done)


class CellQueue:
    """Cells come out in the order they went in. Cubes do not depend on the hash, so later cells start from them."""

    def __init__(self, runner: Runner[CellPiece], budgets: CubeBudgets) -> None:
        self._runner, self._budgets = runner, budgets
        self._cells: deque[Cell] = deque()
        self._issued: deque[tuple[Cell, CellTrial]] = deque()
        self._splits: dict[Cube, list[Cube]] = {}

    def __len__(self) -> int:
        return len(self._cells)

    @property
    def jobs(self) -> int:
        return self._runner.jobs

    @property
    def has_room(self) -> bool:
        self._issue()
        return len(self._runner) < self._depth and not any(cell.waiting for cell in self._cells)

    def add(self, cell: Cell) -> Cell:
        if cell.first_cubes is not None and cell.first_cubes != [()]:
            self._splits.setdefault((), cell.first_cubes)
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
        return self.jobs * (3 if self._splits and self.jobs > 1 else 1)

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
        idle = self.jobs // (1 + len(self._runner) // FAN)
        return trial._replace(
            elsewhere=cell.sizes,
            conflicts=_budget(trial, self._budgets),
            per_literal=self._budgets.per_literal,
            fan=_fan(idle),
        )

    def _take(self, cell: Cell, trial: CellTrial, piece: CellPiece, work: float) -> None:
        cell.under_way, cell.work = cell.under_way - 1, cell.work + work
        cell.take(trial, piece)
        if piece.cubes is not None and piece.cubes != [trial.cube]:
            self._splits.setdefault(trial.cube, piece.cubes)


def _fan(idle_jobs: int) -> int:
    return min(max(idle_jobs, FAN), 6 * FAN)


def _budget(trial: CellTrial, budgets: CubeBudgets) -> int:
    """It grows with the cap, and with the cube, since a piece that splitting has not eased is better finished."""
    if trial.conflicts:  # it could not be split
        return trial.conflicts * 4
    budget = budgets.cube if trial.cube else budgets.cell
    models = trial.cap if trial.cap < math.inf else PROOF_MODELS
    return round(
        budget * (0.25 + models / PROOF_MODELS) * 2 ** min(len(trial.cube) / _CUBE_DOUBLING, _DEEPEST_DOUBLING)
    )


def _within(trial: CellTrial, cubes: Iterable[Cube]) -> Iterator[CellTrial]:
    for cube in cubes:
        known = tuple(filter(set(cube).issubset, trial.known))
        yield trial._replace(cube=cube, known=known, conflicts=None)
