"""The `cells` engine: count a few small cells, and let each add evidence."""

from collections import deque
from collections.abc import Callable, Iterable

from xorc import tuning
from xorc.engines.cells.chores import chores, listing_steps, search_longer
from xorc.engines.cells.copies import with_copies
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.route import Route, choose_route
from xorc.engines.cells.scout import Scout
from xorc.engines.cells.trial import CellTrial
from xorc.engines.estimation import Estimation
from xorc.engines.sideline import Sideline
from xorc.engines.splitting import split_off_core
from xorc.jobs.job import Job
from xorc.sat import Meter, Undecided
from xorc.theory.tally import CellPlan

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
        self._subject = with_copies(estimation.core)
        self._scout = Scout(self._subject, estimation.guess, self._tally.evidence, self._job.rng)
        self._chores = Sideline(chores(estimation, self._scout), self._job.meter)
        self._listing = Sideline(listing_steps(estimation), self._job.meter)
        self._models_needed = 2 * self._tally.hits_needed
        self._jobs = 1 if self._job.options.scheduler else self._job.options.local_jobs
        self._price, self._is_hard = 0.0, False

    def run(self) -> None:
        """Ends by raising Finished."""
        self._estimation.find_model()
        self._guess()
        estimation, scout = self._estimation, self._scout
        self._job.note_if_hashing_is_slow()
        try:
            scout.locate(self._is_empty_here)
        except Undecided:
            self._is_hard = True
            self._pause()
            search_longer(estimation)
        route = choose_route(self._job, estimation.split, self._subject, scout.bits)
        with self._job.runner(route.subject, self._is_hard) as runner:
            queue, self._jobs = CellQueue(runner), runner.jobs
            if self._is_hard and route.subject is self._subject:
                scout.locate(lambda trial: self._is_empty_on(queue, trial))
            estimation.list_more(estimation.few_models(scout.bits, tuning.HARD_LISTING_BITS * self._is_hard))
            if not self._tally.found:
                self._tally.guess_at(scout.bits)
            self._count(queue, route)

    def _guess(self) -> None:
        formula = self._subject.formula
        copies = len(formula.counted) - len(self._estimation.core.formula.counted)
        self._expect(tuning.LEAST_MODEL_WORK + tuning.XOR_CALL_WORK * len(formula.clauses.flat))
        self._expect(tuning.COPY_WORK * copies)
        self._estimation.report(stage="guessing")
        if self._reconsider or not self._scout.is_crowded(self._job.meter):
            # Other bets may be placed during the first climb, so nothing is staked on that one.
            meter = Meter(self._job.meter.deadline, lambda work: self._expect(tuning.MODEL_PER_CLIMB * work))
            self._scout.climb([0.0], 0.0, meter)
            self._job.meter.spend(meter.work, meter.calls)
            self._pause()
            self._scout.climb([tuning.FIRST_LEANING], tuning.FIRST_CLIMB_STAKE, self._job.meter)
        self._list_while_few()
        self._estimation.report(stage="guessing")
        self._pause()

    def _list_while_few(self) -> None:
        """Where models are hard to find, climbs fall far short. So other ways to raise the guess get their turns."""
        estimation, meter = self._estimation, self._job.meter
        work, conflicts = 0.0, 0
        while (few := estimation.few_models(self._scout.bits)) and estimation.listing.found <= few:
            before, conflicts = meter.work, conflicts + tuning.LISTING_CONFLICTS
            estimation.list_more(few, conflicts)
            work += meter.work - before
            self._expect(tuning.MODEL_PER_LISTED * work / (estimation.listing.found + 1))

    def _is_empty_here(self, trial: CellTrial) -> bool:
        meter = Meter(self._job.meter.deadline, self._expect)
        part = trial._replace(conflicts=tuning.HARD_CONFLICTS).attempt(self._subject, meter)
        self._job.meter.spend(meter.work, meter.calls)
        if part.cubes is not None:
            raise Undecided
        return part.size < trial.cap

    def _is_empty_on(self, queue: CellQueue, trial: CellTrial) -> bool:
        queue.add(trial)
        work = 0.0
        while True:
            before = self._job.meter.work
            if cell := queue.advance():
                self._estimation.report()
                return cell.size < trial.cap
            work += self._job.meter.work - before
            self._expect(work)

    def _count(self, queue: CellQueue, route: Route) -> None:
        estimation, tally, meter = self._estimation, self._tally, self._job.meter
        plans: deque[CellPlan] = deque()
        work = found = 0.0
        estimation.report(stage="hashing")
        while True:
            while not queue or (queue.has_room and self._expected(plans) < tuning.MODELS_MARGIN * self._models_left):
                plans.append(tally.plan(route.space))
                queue.add(CellTrial(plans[-1].shape, plans[-1].cap, self._job.seed()))
            before = meter.work
            cell = queue.advance()
            work += meter.work - before
            if cell is None:
                continue
            found += max(cell.size, self._expected([plans[0]])) + 1
            is_cheap = found < tuning.POLISH_HITS and work * (1 + tuning.CELL_MODELS / found) < estimation.spare_work
            self._take(plans.popleft(), cell, route, may_polish=is_cheap and self._reconsider is not None)
            self._price = self._models_left * work / found
            if queue.is_unseen:
                self._pause()

    def _take(self, plan: CellPlan, cell: Cell, route: Route, may_polish: bool) -> None:
        estimation = self._estimation
        if plan.shape.rows == 0 and cell.size < plan.cap:  # the cell was the whole formula
            estimation.list_more(estimation.tally.most)
        self._tally.take(plan, min(cell.size, plan.cap))
        hashing = route.hashing(plan, cell.length)
        if not may_polish:
            estimation.finish_if_precise(hashing=hashing, engine="cells")
        estimation.report(hashing=hashing, engine="cells", stage="hashing")

    @property
    def _models_left(self) -> float:
        return 2 * self._tally.hits_left

    def _expected(self, plans: Iterable[CellPlan]) -> float:
        return sum(2 ** min(self._tally.guess_bits - plan.bet.scale, 20) for plan in plans)

    def _expect(self, work_per_model: float) -> None:
        if (price := self._models_needed * work_per_model) > self._price:
            self._price = price
            self._pause()

    def _pause(self) -> None:
        """Give other work its turn. No cell that is staked on may be partly known."""
        if self._reconsider:
            self._reconsider(self._price, self._jobs)
        while self._is_hard and self._chores.advance(tuning.CHORES_SHARE * self._price / self._jobs):
            self._estimation.report()
        while self._is_hard and self._listing.advance(tuning.LISTING_SHARE * self._price / self._jobs):
            self._estimation.report()
