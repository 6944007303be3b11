"""What the methods share that end the preparations for drawing."""

import math

from xorc import prices
from xorc.goals.samples.goal import SampleGoal
from xorc.portfolio.method import Method, Quote


class Finisher(Method):
    """It falls due once other methods have spent its price without halving it.

    They quote for ending a count, and could otherwise go on narrowing an interval that no sample needs.
    """

    _price, _since = math.inf, 0.0

    @property
    def goal(self) -> SampleGoal:
        assert isinstance(self.view.goal, SampleGoal)
        return self.view.goal

    def patient_quote(self, price: float) -> Quote:
        """For the price of all the samples."""
        if price < self._price / 2:
            self._price, self._since = price, self.meter.work
        return Quote(finish=price, is_due=self.meter.work - self._since > price + prices.START_WORK)
