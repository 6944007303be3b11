"""Turn bets into an interval that is valid whenever it is read. docs/guarantee.md has the proof.

One product of e-values rises with the count n and one falls. At the true count their sum starts at 2 and does not grow
on average. So by Ville's inequality it ever reaches 2/δ with probability at most δ, and a product that does rules out
all beyond. Counts are given in bits.
"""

import math
from collections.abc import Callable

from xorc.theory.bets import BatchBet, CellBet, EValue, Reading, against_estimate
from xorc.theory.product import Estimate, ProductBet

CELL_STAKE = 0.85
"""The share of the products that a cell stakes."""
SIDE_RISK = 0.05
"""This share of δ goes to the rough bets, which bound a stopped run."""

_LOST: tuple[float, EValue] = (CELL_STAKE, lambda bits: 0.0)


class Products:
    """The two products of some bets, as logarithms."""

    def __init__(self, delta: float) -> None:
        self.threshold = math.log(2) - math.log(delta)
        self.rising: list[tuple[float, EValue]] = []
        self.falling: list[tuple[float, EValue]] = []
        self.batches: dict[BatchBet, tuple[int, int]] = {}

    @property
    def is_empty(self) -> bool:
        return not (self.rising or self.falling or self.batches)

    def inherit(self, earlier: "Products", shift: float) -> None:
        """Take over the bets on a count that has `shift` more bits."""
        self.rising = [(stake, _shifted(e_value, shift)) for stake, e_value in earlier.rising]
        self.falling = [(stake, _shifted(e_value, shift)) for stake, e_value in earlier.falling]
        for bet, batch in earlier.batches.items():
            self.batches[bet._replace(odds=bet.odds._replace(scale=bet.odds.scale - shift))] = batch

    def log_against_more(self, bits: float) -> float:
        batches = [bet.log_against_more(*batch, bits) for bet, batch in self.batches.items()]
        return sum(batches) + _log_product(self.rising, bits)

    def log_against_fewer(self, bits: float) -> float:
        batches = [bet.log_against_fewer(*batch, bits) for bet, batch in self.batches.items()]
        return sum(batches) + _log_product(self.falling, bits)


class Evidence:
    """log2 of the count lies between `lower` and `upper`, unless an event of probability δ has happened.

    Cells and samples are the `main` bets. The rough ones on the `side` have their own part of δ, so their losses cost
    the count nothing.
    """

    def __init__(self, delta: float, most_bits: float, resolution: float = 1e-4) -> None:
        self.lower, self.upper = 0.0, float(most_bits)
        self.main, self.side = Products(delta * (1 - SIDE_RISK)), Products(delta * SIDE_RISK)
        self._resolution = resolution

    def inherit(self, earlier: "Evidence", shift: float) -> None:
        self.lower, self.upper = max(self.lower, earlier.lower - shift), min(self.upper, earlier.upper - shift)
        self.main.inherit(earlier.main, shift)
        self.side.inherit(earlier.side, shift)

    def add_cell(self, bet: CellBet, reading: Reading) -> None:
        assert bet.offset is not None or self.main.is_empty
        self.main.rising.append((CELL_STAKE, bet.against_more(reading)))
        self.main.falling.append((CELL_STAKE, bet.against_fewer(reading)))
        self._tighten(self.main)

    def glimpse_cell(self, bet: CellBet, reading: Reading) -> None:
        """Take what a part of the next cell already rules out, and leave its bet open."""
        self.add_cell(bet, reading)
        del self.main.rising[-1], self.main.falling[-1]

    def stake_product(self, bet: ProductBet) -> None:
        """It counts as lost until it is settled, so a bet that is given up is never dropped."""
        assert bet.offset is not None or self.main.is_empty
        self.main.rising.append(_LOST)
        self.main.falling.append(_LOST)

    def show_product(self, bet: ProductBet, estimate: Estimate, is_settled: bool) -> None:
        """Take what the estimate rules out. No other main bet may have come since the stake."""
        assert self.main.rising[-1] is self.main.falling[-1] is _LOST
        self.main.rising[-1] = CELL_STAKE, bet.against_more(estimate)
        self.main.falling[-1] = CELL_STAKE, bet.against_fewer(estimate)
        self._tighten(self.main)
        if not is_settled:
            self.main.rising[-1] = self.main.falling[-1] = _LOST

    def add_batch(self, bet: BatchBet, size: int, hits: int) -> None:
        earlier_size, earlier_hits = self.main.batches.get(bet, (0, 0))
        self.main.batches[bet] = earlier_size + size, earlier_hits + hits
        self._tighten(self.main)

    def open_estimate(self, stake: float) -> Callable[[float], None]:
        """Returns the function that takes the estimate. Till then the stake counts as lost, so others may overtake."""
        place = len(self.side.falling)
        self.side.falling.append((stake, against_estimate(-math.inf)))

        def pay(estimate_bits: float) -> None:
            self.side.falling[place] = stake, against_estimate(estimate_bits)
            self._tighten(self.side)

        return pay

    def _tighten(self, products: Products) -> None:
        self.upper, self.lower = (
            self._edge(products.log_against_more, products.threshold, self.upper, self.lower),
            self._edge(products.log_against_fewer, products.threshold, self.lower, self.upper),
        )

    def _edge(self, log_product: EValue, threshold: float, outer: float, inner: float) -> float:
        """Move `outer` towards `inner` for as long as the bets rule it out."""
        if log_product(outer) < threshold:
            return outer
        while abs(outer - inner) > self._resolution and (middle := (outer + inner) / 2) not in (outer, inner):
            outer, inner = (middle, inner) if log_product(middle) >= threshold else (outer, middle)
        return outer


def _shifted(e_value: EValue, shift: float) -> EValue:
    return lambda bits: e_value(bits + shift)


def _log_product(bets: list[tuple[float, EValue]], bits: float) -> float:
    return sum([math.log1p(stake * (e_value(bits) - 1)) for stake, e_value in bets])
