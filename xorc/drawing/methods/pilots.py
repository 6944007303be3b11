"""Pilots locate the count, as they do for a count."""

from xorc.engines.method import Quote
from xorc.engines.methods.pilot import Pilot


class LocatingPilots(Pilot):
    """After that they would quote for closing the interval, which draws no sample."""

    def quote(self) -> Quote | None:
        quote = super().quote()
        return quote if quote and (quote.is_due or not self.count.estimation.is_trusted) else None
