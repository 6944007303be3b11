"""Turn observations into an interval that is valid whenever it is read. docs/guarantee.md has the proof.

Each observation is a bet against "the count is n", placed before it is seen, whose expected payoff
is at most 1 if the count is n. One product of payoffs rises with n and one falls. Each reaches 2/δ
at the true count with probability at most δ/2, by Ville's inequality, and so rules out all beyond.
Counts are given in bits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xorc import tuning
from xorc.theory.variance import Spread

Payoff = Callable[[float], float]

_RESOLUTION_BITS = 1e-4
_FAR_BITS = 200


def _mean(bits: float, scale: float) -> float:
    """2^(bits − scale). Counts further off are clamped, where a payoff has long settled its side."""
    return math.exp2(max(-_FAR_BITS, min(bits - scale, _FAR_BITS)))


@dataclass(frozen=True)
class CellBet:
    """A bet on the size of a cell whose mean is N / 2^scale. It pays by the square of the size's
    shortfall from `high`, or of its excess over `low`.
    """

    scale: float
    spread: Spread
    low: float
    high: float

    @classmethod
    def around(cls, expected: float, ratio: float, scale: float, spread: Spread) -> CellBet:
        """The pivots that best tell the expected size from `ratio` times more, and less."""

        def pivot(rival: float) -> float:
            return rival + (spread.variance(rival) + expected) / (rival - expected)

        return cls(scale, spread, pivot(expected / ratio), pivot(expected * ratio))

    def against_more(self, size: int) -> Payoff:
        """Rises with the count. `size` must be the cell's whole size, or at least `high`."""
        gain = max(self.high - size, 0) ** 2
        # Past this mean the bound would rise again. A cell holds the cell of any fewer models, so
        # the bound for a whole number of models just below it still applies.
        turn = max(self.high - self.spread.linear / 2, 0) / (1 + self.spread.quadratic)
        if self.scale < _FAR_BITS:
            turn = math.floor(turn * 2**self.scale) / 2**self.scale

        def payoff(bits: float) -> float:
            mean = min(_mean(bits, self.scale), turn)
            return gain / ((self.high - mean) ** 2 + self.spread.variance(mean))

        return payoff

    def against_fewer(self, size: int) -> Payoff:
        """Falls with the count. `size` may be any lower bound on the cell's size."""
        gain = max(size - self.low, 0) ** 2

        def payoff(bits: float) -> float:
            mean = _mean(bits, self.scale)
            return gain / (max(mean - self.low, 0) ** 2 + self.spread.variance(mean))

        return payoff


class Evidence:
    """log2 of the count lies between `lower` and `upper`, unless an event of probability δ has happened."""

    def __init__(self, delta: float, most_bits: float) -> None:
        self.lower, self.upper = 0.0, float(most_bits)
        self.threshold = math.log(2) - math.log(delta)
        self._against_more: list[tuple[float, Payoff]] = []
        self._against_fewer: list[tuple[float, Payoff]] = []

    def add_cell(self, bet: CellBet, size: int) -> None:
        self._against_more.append((tuning.CELL_STAKE, bet.against_more(size)))
        self._against_fewer.append((tuning.CELL_STAKE, bet.against_fewer(size)))
        self._tighten()

    def add_probe(self, scale: float, spread: Spread, is_empty: bool) -> None:
        """A bet that a cell is empty, which by Cantelli's inequality has probability at most V / (V + μ²)."""

        def payoff(bits: float) -> float:
            mean = _mean(bits, scale)
            return is_empty * (1 + mean / (spread.linear + spread.quadratic * mean))

        self._against_more.append((tuning.PROBE_STAKE, payoff))
        self._tighten()

    def add_estimate(self, estimate_bits: float, stake: float) -> None:
        """Any estimate whose mean is at most the count. This is Markov's inequality: it needs no variance."""
        self._against_fewer.append((stake, lambda bits: _mean(estimate_bits, bits)))
        self._tighten()

    def _tighten(self) -> None:
        self.upper, self.lower = (
            self._edge(self._against_more, self.upper, self.lower),
            self._edge(self._against_fewer, self.lower, self.upper),
        )

    def _edge(self, bets: Sequence[tuple[float, Payoff]], outer: float, inner: float) -> float:
        """Move `outer` towards `inner` for as long as the bets rule it out."""

        def rules_out(bits: float) -> bool:
            return sum([math.log1p(stake * (payoff(bits) - 1)) for stake, payoff in bets]) >= self.threshold

        if not rules_out(outer):
            return outer
        while abs(outer - inner) > _RESOLUTION_BITS:
            middle = (outer + inner) / 2
            outer, inner = (middle, inner) if rules_out(middle) else (outer, middle)
        return outer
