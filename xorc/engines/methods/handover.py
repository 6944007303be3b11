"""Hand the core to the exact counter, which the caller runs in a process of its own."""

import sys

from xorc.engines import exact
from xorc.engines.method import DUE, Method, Quote
from xorc.errors import InputError


class Handover(Method):
    def quote(self) -> Quote | None:
        count = self.count
        if count.is_handed_over or not exact.is_on(self.job.options):
            return Quote(finish=sys.float_info.max) if self.job.is_exact_only else None
        return DUE if count.is_supported else Quote(step=exact.AFTER_SECONDS)

    def step(self) -> None:
        count = self.count
        if not exact.is_on(self.job.options):
            raise InputError(
                "a negative weight or multiplier allows no estimate, and the formula is too large to count "
                "exactly without --engine exact"
            )
        if count.is_handed_over:
            count.is_left_to_exact = True
        else:
            count.is_handed_over = True
            self.job.caller.send(exact.Task(count.split.factor, count.split.parts, self.job.is_exact_only))
