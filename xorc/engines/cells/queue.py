"""Cells under way, as parts that workers list within a budget. A part that outruns it is split into cubes."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from xorc import tuning
from xorc.engines.cells.lookahead import Cube
from xorc.engines.cells.trial import CellTrial, Part
from xorc.jobs.workers import Runner

_DEEPEST_DOUBLING = 40


@dataclass
class Cell:
    """`size` is the whole cell's once it is done, or at least the cap."""

    trial: CellTrial
    size: float = 0.0
    length: float = 0.0
    waiting: deque[CellTrial] = field(default_factory=deque)
    under_way: int = 0
    is_seen: bool = False

    @property
    def is_done(self) -> bool:
        return self.size >= self.trial.cap or not (self.waiting or self.under_way)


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

    @property
    def is_unseen(self) -> bool:
        """Whether nothing is known of the cells under way. Only then may other bets go before theirs."""
        return not any(cell.is_seen for cell in self._cells)

    def add(self, trial: CellTrial) -> None:
        self._cells.append(Cell(trial, waiting=deque([trial])))

    def advance(self) -> Cell | None:
        """The first cell if it is done, after waiting for at most one part."""
        self._issue()
        if not self._cells[0].is_done:
            self._take(*self._issued.popleft(), self._runner.collect())
        if not self._cells[0].is_done:
            return None
        cell = self._cells.popleft()
        if not self._cells and self._issued:
            self._runner.abandon()
            self._issued.clear()
        return cell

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
                trial = cell.waiting.popleft()
                if trial.cube in self._splits:
                    cell.waiting.extendleft(_within(trial, reversed(self._splits[trial.cube])))
                    continue
                trial = trial._replace(cap=cell.trial.cap - cell.size, conflicts=self._budget(trial), fan=self._fan)
                self._runner.issue(trial)
                self._issued.append((cell, trial))
                cell.under_way += 1

    def _budget(self, trial: CellTrial) -> int:
        """It grows with the cube, since a part that splitting has not eased is better finished."""
        if trial.conflicts:  # it could not be split
            return trial.conflicts * 4
        is_whole = not trial.cube and self.jobs < tuning.MANY_JOBS
        budget = (tuning.CELL_CONFLICTS if is_whole else tuning.PART_CONFLICTS) * (1 + trial.cap / tuning.BUDGET_MODELS)
        return round(budget * 2 ** min(len(trial.cube) / tuning.CUBE_DOUBLING, _DEEPEST_DOUBLING))

    def _take(self, cell: Cell, trial: CellTrial, part: Part) -> None:
        cell.under_way -= 1
        cell.is_seen, cell.length = True, part.length
        cell.size = max(cell.size + part.size, cell.trial.cap * (part.size >= trial.cap))
        if cell.size >= cell.trial.cap:
            cell.waiting.clear()
        elif part.cubes is not None:
            if part.cubes != [trial.cube]:
                self._splits.setdefault(trial.cube, part.cubes)
            cell.waiting.append(trial._replace(known=part.models))


def _within(trial: CellTrial, cubes: Iterable[Cube]) -> Iterator[CellTrial]:
    for cube in cubes:
        known = tuple(filter(set(cube).issubset, trial.known))
        yield trial._replace(cube=cube, known=known, conflicts=None)
