"""Cells under way, as parts that workers list within a budget. A part that outruns it is split into cubes."""

from collections import deque
from collections.abc import Iterable, Iterator

from xorc import tuning
from xorc.engines.cells.trial import CellTrial, Part, Subject
from xorc.jobs.workers import Runner
from xorc.sat import Meter
from xorc.sat.lookahead import Cube
from xorc.theory.bets import Reading

_DEEPEST_DOUBLING = 40


class Cell:
    """What the parts of a cell have found so far, and the work that they took."""

    def __init__(self, trial: CellTrial) -> None:
        self.cap, self.haul = trial.cap, trial.elsewhere
        self.length = self.work = 0.0
        self.waiting, self.under_way = deque([trial]), 0

    @property
    def is_done(self) -> bool:
        return self.haul.size >= self.cap or not (self.waiting or self.under_way)

    @property
    def reading(self) -> Reading:
        return self.haul.reading(self.cap, self.is_done)


class CellQueue:
    """Cells come out in the order they went in. Cubes do not depend on the hash, so later cells start from them."""

    def __init__(self, runner: Runner[Part]) -> None:
        self._runner = runner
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

    def add(self, trial: CellTrial) -> Cell:
        self._cells.append(Cell(trial))
        return self._cells[-1]

    def start_here(self, subject: Subject, meter: Meter) -> None:
        """List the cell that was just added in this process, within its budget."""
        cell = self._cells[-1]
        trial = self._next_part(cell)
        self._take(cell, trial, trial.run(subject, meter), meter.work)

    def advance(self) -> bool:
        """Wait for at most one part. True if the first cell is done, and so leaves the queue."""
        self._issue()
        if not self._cells[0].is_done:
            meter = self._runner.meter
            before, part = meter.work, self._runner.collect()
            self._take(*self._issued.popleft(), part, meter.work - before)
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
        """Parts are uneven and are collected in order, so workers need some in hand."""
        return self.jobs * (tuning.PARTS_PER_JOB if self._splits and self.jobs > 1 else 1)

    @property
    def _fan(self) -> int:
        """Enough for the workers that have nothing to do."""
        return min(max(self.jobs // (1 + len(self._runner) // tuning.LEAST_FAN), tuning.LEAST_FAN), tuning.MOST_FAN)

    def _issue(self) -> None:
        for cell in self._cells:
            while cell.waiting and len(self._runner) < self._depth:
                if (cubes := self._splits.get(cell.waiting[0].cube)) is not None:
                    cell.waiting.extendleft(_within(cell.waiting.popleft(), reversed(cubes)))
                else:
                    self._issued.append((cell, self._next_part(cell)))
                    self._runner.issue(self._issued[-1][1])

    def _next_part(self, cell: Cell) -> CellTrial:
        trial = cell.waiting.popleft()
        cell.under_way += 1
        return trial._replace(elsewhere=cell.haul, conflicts=self._budget(trial), fan=self._fan)

    def _budget(self, trial: CellTrial) -> int:
        """It grows with the cube, since a part that splitting has not eased is better finished."""
        if trial.conflicts:  # it could not be split
            return trial.conflicts * 4
        is_whole = not trial.cube and self.jobs < tuning.MANY_JOBS
        budget = (tuning.CELL_CONFLICTS if is_whole else tuning.PART_CONFLICTS) * (1 + trial.cap / tuning.BUDGET_MODELS)
        return round(budget * 2 ** min(len(trial.cube) / tuning.CUBE_DOUBLING, _DEEPEST_DOUBLING))

    def _take(self, cell: Cell, trial: CellTrial, part: Part, work: float) -> None:
        cell.under_way -= 1
        cell.haul, cell.length, cell.work = cell.haul.plus(part.haul, cell.cap), part.length, cell.work + work
        if cell.haul.size >= cell.cap:
            cell.waiting.clear()
        elif part.cubes is not None:
            if part.cubes != [trial.cube]:
                self._splits.setdefault(trial.cube, part.cubes)
            cell.waiting.append(trial._replace(known=part.models))


def _within(trial: CellTrial, cubes: Iterable[Cube]) -> Iterator[CellTrial]:
    for cube in cubes:
        known = tuple(filter(set(cube).issubset, trial.known))
        yield trial._replace(cube=cube, known=known, conflicts=None)
