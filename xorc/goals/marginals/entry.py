"""Find marginals in a child, and keep what it has found however it is stopped."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial

from xorc.algorithms.marginals.share import Shares
from xorc.errors import OUT_OF_TIME, InputError, TimeLimitError, WorkerError
from xorc.formula import Formula
from xorc.goals.marginals import child
from xorc.goals.marginals.options import MarginalOptions
from xorc.goals.marginals.result import Marginals
from xorc.goals.marginals.rows import Label
from xorc.goals.samples.stream import require_law
from xorc.records import replace
from xorc.runtime.listening import Listener
from xorc.runtime.result import Result
from xorc.sat.native import load_solvers


class MarginalRun:
    """`latest` is what is known so far."""

    def __init__(self, options: MarginalOptions) -> None:
        self._options, self._started, self._shares = options, time.monotonic(), Shares()
        seed = options.for_counting().seed
        self._known = Marginals(_labels=(), _shares={}, error=options.error, delta=options.delta, seed=seed)

    @property
    def latest(self) -> Marginals:
        return replace(self._known, _shares=self._shares.copy(), seconds=time.monotonic() - self._started)

    def stopped(self, reason: str) -> Marginals:
        return self.latest if self._known.complete else replace(self.latest, stopped=reason)

    def run(
        self,
        formula: Formula,
        labels: Sequence[Label],
        are_asked: bool,
        on_news: Callable[[str], None],
        tunings: Sequence[object] = (),
    ) -> Marginals:
        """Rows that `are_asked` for must all be given. `on_news` gets the stage whenever there is some."""
        require_law(formula, child.FAILURE)
        self._known = replace(self._known, _labels=labels, warnings=formula.warnings)
        variables, options = {abs(label.literal) for label in labels}, self._options
        load_solvers()
        work = partial(child.work, formula, variables, options.error)
        listener = Listener(work, options.for_counting(), self._started, tunings)
        try:
            with closing(listener.messages()) as messages:
                for news in messages:
                    if isinstance(news, Result):
                        warnings = tuple(dict.fromkeys((*self._known.warnings, *news.warnings)))
                        self._known = replace(self._known, stage=news.stage, warnings=warnings)
                    elif isinstance(news, child.Update):
                        self._take(news, are_asked)
                    if not isinstance(news, child.Update) or news.fields:
                        on_news(self._known.stage)
        except (TimeLimitError, WorkerError) as error:
            return self.stopped(OUT_OF_TIME if isinstance(error, TimeLimitError) else str(error))
        return self.latest

    def _take(self, update: child.Update, are_asked: bool) -> None:
        self._shares |= update.shares
        known = self._known = replace(self._known, **update.fields)
        if update.undefined and (lost := [each for each in known._labels if abs(each.literal) in update.undefined]):
            first = lost[0].name or lost[0].literal
            why = "not counted, nor shown to be defined by the counted variables"
            if are_asked:
                raise InputError(f"{child.FAILURE}: {first} is {why}")
            labels = [each for each in known._labels if abs(each.literal) not in update.undefined]
            warning = f"{len(lost)} of the names, such as {first}, get no row: they are {why}"
            self._known = replace(known, _labels=labels, warnings=(*known.warnings, warning))
