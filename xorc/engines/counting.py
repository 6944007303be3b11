"""A count under way: what its methods know so far. They meet only here."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from xorc import prices
from xorc.engines.trace import Turn, is_traced
from xorc.jobs.job import Job
from xorc.jobs.workers import Runner
from xorc.sat import Solver
from xorc.settle.core import Core
from xorc.settle.listing import Listing
from xorc.settle.reduction import Reduction
from xorc.settle.split import Split

if TYPE_CHECKING:
    from xorc.engines.estimation import Estimation
    from xorc.engines.parts.part import Part


class Counting:
    wants_draws = False
    """Whether the run is for samples, so that an envelope is of use even where it gives the count outright."""

    def __init__(self, job: Job) -> None:
        self.job, self.split = job, Split(1, (job.whole,), 0)
        self.is_tidy = self.is_supported = self.is_glanced = False
        """Whether the cheap simplifying is done, a support has been sought, and the first models have."""
        self.is_handed_over = self.is_left_to_exact = False
        """Whether the exact counter has the core, and whether it alone goes on."""
        self.price = math.inf
        """The work that the cheapest method last quoted for finishing."""
        self.jobs = 1 if job.options.scheduler else job.options.local_jobs
        self._last_report: Callable[[], None] | None = None
        """The caller stops listening once it has the result, so that is sent last."""
        self._estimation: Estimation | None = None
        self.retired: set[str] = set()
        """The methods that get no further turn on this core, by name."""
        self.parts: list[Part] = []
        """Those last estimated one by one. Some may outlive a change of core."""
        self.closing = ExitStack()
        """It ends the workers when the core changes, or the count is done."""

    @property
    def is_done(self) -> bool:
        return self._last_report is not None or self.is_left_to_exact

    @property
    def core(self) -> Core:
        assert self.split.core is not None
        return self.split.core

    @cached_property
    def reduction(self) -> Reduction:
        return Reduction(self.job.whole, self.job.meter)

    @property
    def estimation(self) -> Estimation:
        """Simplifying settles many formulas, so the statistics are loaded only when they are needed."""
        if self._estimation is None:
            self._estimation = self.new_estimation()
        return self._estimation

    def new_estimation(self) -> Estimation:
        from xorc.engines.estimation import Estimation

        return Estimation(self.job, self.split)

    def new_listing(self, solver: Solver | None) -> Listing:
        return Listing(self.core.formula, self.core.weights, self.job.meter, solver)

    def adopt(self, split: Split) -> None:
        """Go on with another core, or finish if none is left. All that is under way on the old one is given up."""
        self.close()
        self.split, self.retired = split, set()
        if not split.parts:
            self.settle(1)
        elif self._estimation is not None:
            self._estimation = self._estimation.carried_to(split)

    def settle(self, count: int) -> None:
        """Finish with the exact count of the core."""
        self._last_report = partial(self.job.settle, self.split.factor * count)

    def answer(self, **result: Any) -> None:
        """Finish with these fields of the result."""
        self._last_report = partial(self.job.update, **result)

    def runner(self, subject: object, is_slow: bool, closing: ExitStack) -> Runner[Any]:
        runner = closing.enter_context(self.job.runner(subject, is_slow))
        self.jobs = runner.jobs
        return runner

    def shared(self, work: float) -> float:
        """What work costs that all jobs can share, once workers have started."""
        return min(work, prices.START_WORK + work / self.jobs)

    def close(self) -> None:
        self.closing.close()

    def show(self, stage: str) -> None:
        if stage != self.job.result.stage:
            self.job.update(stage=stage)

    def report(self, turn: Turn) -> None:
        if is_traced():
            self.job.caller.send(turn)
        if self._last_report:
            self._last_report()
        elif self.job.is_signed or self.job.options.engine == "bisect":  # neither has bounds from a split
            self.job.update()
        elif self._estimation is None:
            lower, upper = self.split.bounds
            self.job.update(lower=lower, upper=upper)
        else:
            self.job.update(**self._estimation.bounds())
