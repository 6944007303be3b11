"""What the methods share that end the preparations."""

import math
from abc import abstractmethod

from xorc import prices
from xorc.drawing.preparing import Preparing
from xorc.engines.method import Method, Quote


class Finisher(Method):
    """It falls due once other methods have spent its price without halving it.

    They quote for ending a count, and could otherwise go on narrowing an interval that no sample needs.
    """

    count: Preparing

    def __init__(self, count: Preparing) -> None:
        super().__init__(count)
        self._price, self._since = math.inf, 0.0

    @abstractmethod
    def price(self) -> float | None:
        """Of all the samples, or None if it cannot draw them yet."""

    def quote(self) -> Quote | None:
        if (price := self.price()) is None:
            return None
        if price < self._price / 2:
            self._price, self._since = price, self.meter.work
        return Quote(finish=price, is_due=self.meter.work - self._since > price + prices.START_WORK)
