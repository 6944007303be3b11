"""Give the components to tididi-cnf, which the caller runs in a process of its own."""

import sys
from collections.abc import Iterator

from xorc.algorithms.tididi import AFTER_SECONDS, ExactTask
from xorc.errors import InputError
from xorc.portfolio.findings import Finding, Finished, Noted
from xorc.portfolio.method import DUE, Method, Quote
from xorc.runtime.listening import Rival


class Delegating(Method):
    def quote(self) -> Quote | None:
        return DUE if self.view.decomposition.has_support else Quote(step=AFTER_SECONDS)

    def step(self) -> Iterator[Finding]:
        decomposition, is_alone = self.view.decomposition, not self.view.strategy.may_estimate
        task = ExactTask(decomposition.factor, decomposition.residuals, is_alone)
        self.job.caller.send(Rival(task.run, 0 if is_alone else AFTER_SECONDS, is_alone))
        yield Noted("delegated")


class GivingUp(Method):
    """The last resort of a run that may not estimate. It leaves the count to tididi-cnf, or refuses the formula."""

    def quote(self) -> Quote:
        return Quote(finish=sys.float_info.max)

    def step(self) -> Iterator[Finding]:
        if "delegated" in self.view.facts:
            yield Finished("left to tididi-cnf")
        elif self.view.strategy.is_signed:
            raise InputError(
                "a negative weight or multiplier allows no estimate, and the formula is too large to count "
                "exactly without --engine exact"
            )
        else:
            raise InputError("the methods that --without leaves cannot count this formula")
