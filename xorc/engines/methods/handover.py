"""Hand the core to the exact counter, which the caller runs in a process of its own."""

from xorc.engines import exact
from xorc.engines.method import DUE, Method, Quote
from xorc.errors import InputError
from xorc.settle.listing import Listing

SIGNED_STEPS = 3_000_000
"""A formula with a negative weight can have no estimate, so it is searched for this long."""
SIGNED_MODELS = 4096
"""If that fails, and there is no exact counter, so many of its models are listed before it is refused."""


class Handover(Method):
    def quote(self) -> Quote | None:
        count, is_rival = self.count, exact.is_rival(self.job.options)
        if count.is_handed_over or not (is_rival or self.job.is_exact_only):
            return None
        return DUE if count.is_supported else Quote(step=exact.AFTER_SECONDS)

    def step(self) -> None:
        count = self.count
        if self.job.options.engine == "exact" or exact.is_rival(self.job.options):
            count.is_handed_over, count.is_left_to_exact = True, self.job.is_exact_only
            self.job.caller.send(exact.Task(count.split.factor, count.split.parts, self.job.is_exact_only))
        elif self.job.options.hash_over != "declared" and count.reduction.search(SIGNED_STEPS):
            count.adopt(count.reduction.split)
        elif (listing := Listing(count.core.formula, count.core.weights, self.meter).extend(SIGNED_MODELS)).is_all:
            count.settle(listing.weight)
        else:
            raise InputError(
                "a negative weight or multiplier allows no estimate, and the formula is too large to count "
                "exactly without --engine exact"
            )
