"""The `cells` engine: list a few cells, and let each add evidence."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from xorc import tuning
from xorc.engines.cells.chores import chores, listing_steps, search_longer
from xorc.engines.cells.copies import with_copies
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.route import Route, choose_route
from xorc.engines.cells.scout import Scout
from xorc.engines.cells.trial import CellTrial, Haul
from xorc.engines.estimation import Estimation
from xorc.engines.sideline import Sideline
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.sat import Meter, Undecided
from xorc.theory.bets import Reading
from xorc.theory.cell_plan import CellPlan

Reconsider = Callable[[float, int], None]
"""Hears the work that hashing still needs, and how many jobs share it. It may add evidence, or finish the count."""


def run(job: Job) -> None:
    split = split_off_core(job)
    if split.core is not None:
        Hasher(Estimation(job, split, job.risk)).run()


class Hasher:
    def __init__(self, estimation: Estimation, reconsider: Reconsider | None = None) -> None:
        self._estimation, self._reconsider = estimation, reconsider
        self._job, self._tally = estimation.job, estimation.tally
        self._subject = with_copies(estimation.packed)
        self._scout = Scout(self._subject, estimation.guess, self._tally.evidence, self._job.rng)
        self._chores = Sideline(chores(estimation, self._scout), self._job.meter)
        self._listing = Sideline(listing_steps(estimation), self._job.meter)
        self._jobs = 1 if self._job.options.scheduler else self._job.options.local_jobs
        formula = self._subject.formula
        copies = len(formula.counted) - len(estimation.packed.formula.counted)
        self._model_work = tuning.LEAST_MODEL_WORK + tuning.XOR_CALL_WORK * len(formula.clauses.flat)
        self._model_work += tuning.COPY_WORK * copies
        self._proof_work = 0.0
        """Of a cell with one model. It is taken to grow with the square root of the size."""
        self._price, self._is_hard, self._listable_bits = 0.0, False, 0.0
        self._cells_left = self._tally.need.cells()

    def run(self) -> None:
        """Ends by raising Finished."""
        estimation, scout = self._estimation, self._scout
        estimation.find_model()
        self._guess()
        self._job.note_if_hashing_is_slow()
        most_conflicts = tuning.PILOT_MOST_CONFLICTS if self._jobs < tuning.MANY_JOBS else tuning.PART_CONFLICTS
        self._proof_work = 0.0  # the pilot knows better
        try:
            with self._watched(tuning.PROOF_PER_PILOT) as meter:
                scout.locate(lambda trial: scout.read_briefly(trial, meter, most_conflicts))
        except Undecided:
            self._harden()
        self._price = 0.0
        self._expect(0.0)
        route = choose_route(self._job, estimation.split, self._subject, scout.bits)
        with self._job.runner(route.subject, self._is_hard) as runner:
            queue, self._jobs = CellQueue(runner), runner.jobs
            if self._is_hard and route.subject is self._subject:
                with suppress(Undecided):
                    scout.locate(lambda trial: self._read_on(queue, trial))
            listable_bits = max(self._listable_bits, tuning.HARD_LISTING_BITS * self._is_hard)
            estimation.list_more(estimation.few_models(scout.bits, listable_bits))
            if not self._tally.found:
                self._tally.guess_at(scout.bits)
            self._count(queue, route)

    def _guess(self) -> None:
        self._expect(0.0)
        self._estimation.report(stage="guessing")
        if self._reconsider or not self._scout.is_crowded(self._job.meter):
            with self._watched(tuning.PROOF_PER_CLIMB) as meter:  # other bets may overtake it, so it is not staked
                self._scout.climb([0.0], 0.0, meter)
            self._pause()
        self._list_while_few()
        self._estimation.report(stage="guessing")
        self._pause()

    def _list_while_few(self) -> None:
        """Where models are hard to find, climbs fall far short. So other ways to raise the guess get their turns.

        Where they come easily, a pilot is a cheaper check of the guess than a long listing.
        """
        estimation, meter = self._estimation, self._job.meter
        work, conflicts, most = 0.0, 0, tuning.MODELS_BEFORE_PILOT
        while (few := estimation.few_models(self._scout.bits)) and estimation.listing.found <= few:
            before, conflicts = meter.work, conflicts + tuning.LISTING_CONFLICTS
            estimation.list_more(few if estimation.core.weights else min(few, most), conflicts)
            estimation.report()
            work, most = work + meter.work - before, few
            model_work = work / (estimation.listing.found + 1)
            if model_work < tuning.EASY_MODEL_WORK:
                self._listable_bits = math.log2(few)
                return
            self._expect(tuning.PROOF_PER_LISTED * model_work)

    def _harden(self) -> None:
        if not self._is_hard:
            self._is_hard = True
            self._pause()
            search_longer(self._estimation)

    def _read_on(self, queue: CellQueue, trial: CellTrial) -> Reading:
        """A hard pilot costs about as much as the cell itself. Raises Undecided once the guess can do without it."""
        cell = queue.add(trial)
        while not queue.advance():
            self._expect(tuning.PROOF_PER_PILOT * cell.work)
            self._chores.advance(tuning.CHORES_SHARE * self._price / min(self._jobs, tuning.PILOT_JOBS))
            if self._scout.is_settled(trial.shape.rows + cell.reading.depth):
                queue.clear()
                raise Undecided
        self._estimation.report()
        return cell.reading

    def _count(self, queue: CellQueue, route: Route) -> None:
        estimation, tally = self._estimation, self._tally
        under_way: deque[tuple[CellPlan, Cell]] = deque()
        estimation.report(stage="hashing")
        while True:
            if not queue:
                under_way.append(self._open_cell(queue, route))
                if self._reconsider and not self._is_hard and not tally.found:  # so that sampling can step in
                    with self._watched(0.0) as meter:
                        queue.start_here(route.subject, meter)
            while tally.wants_cell and queue.has_room:
                under_way.append(self._open_cell(queue, route))
            _, cell = under_way[0]
            if queue.advance():
                self._take(*under_way.popleft(), route)
            else:
                tally.glimpse(cell.reading)
                estimation.report()
                self._harden()
                self._expect(0.0, cell.work)

    def _open_cell(self, queue: CellQueue, route: Route) -> tuple[CellPlan, Cell]:
        """It is larger than it need be, for a closer estimate, where that is cheap."""
        cells, size = self._cells_left
        affordable = cells * size * self._estimation.spare_work / self._price if self._reconsider else 0
        plan = self._tally.plan(route.space, min(affordable, tuning.POLISH_MODELS))
        return plan, queue.add(CellTrial(plan.shape, plan.bet.cap, self._job.seed(), Haul.empty(plan.depths)))

    def _take(self, plan: CellPlan, cell: Cell, route: Route) -> None:
        estimation, (size, depth, is_whole) = self._estimation, cell.reading
        if plan.shape.rows + depth == 0 and is_whole:  # the cell was the whole formula
            estimation.list_more(self._tally.most)
        self._tally.take(plan, cell.reading)
        hashing = route.hashing(plan.shape._replace(rows=plan.shape.rows + depth), cell.length)
        estimation.finish_if_precise(hashing=hashing, engine="cells")
        estimation.report(hashing=hashing, engine="cells", stage="hashing")
        self._price, self._proof_work, self._cells_left = 0.0, 0.0, self._tally.need.cells()
        self._expect(max(cell.work - size * self._model_work, 0) / math.sqrt(size + 1))

    @contextmanager
    def _watched(self, proof_per_work: float) -> Iterator[Meter]:
        """A meter for work in this process, which pauses it whenever the work shows hashing to be dearer."""
        meter = Meter(self._job.meter.deadline, lambda work: self._expect(proof_per_work * work, work))
        try:
            yield meter
        finally:
            self._job.meter.spend(meter.work, meter.calls)

    def _expect(self, proof_work: float, spent: float = 0.0) -> None:
        """A cell that is under way is taken to need a few times what has been `spent` on it."""
        self._proof_work = max(self._proof_work, proof_work)
        cells, size = self._cells_left
        price = cells * max(size * self._model_work + math.sqrt(size) * self._proof_work, tuning.CELL_OUTLOOK * spent)
        if price > self._price * tuning.PRICE_STEP:
            self._price = price
            self._pause()

    def _pause(self) -> None:
        """Give other work its turn."""
        stage = self._job.result.stage
        if self._reconsider:
            self._reconsider(self._price, self._jobs)
        while self._is_hard and self._chores.advance(tuning.CHORES_SHARE * self._price / self._jobs):
            self._estimation.report()
        while self._is_hard and self._listing.advance(tuning.LISTING_SHARE * self._price / self._jobs):
            self._estimation.report()
        if self._job.result.stage != stage:
            self._job.update(stage=stage)
