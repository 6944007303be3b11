"""Let pilots lift the lower bound that picks rest on. Unlike a count, that needs no cell to bound it from above."""

from xorc.drawing.preparing import Preparing
from xorc.engines.method import Quote
from xorc.engines.methods.pilot import Pilot


class LiftingPilots(Pilot):
    """Once the count is located, a count's pilots quote for their own work only. Here the picks are still to come."""

    count: Preparing

    def quote(self) -> Quote | None:
        quote, pricing = super().quote(), self.count.pricing
        if quote is None or not pricing.is_trusted:
            return quote
        return quote._replace(finish=quote.finish + self.count.shared(pricing.lifted_picking_price))
