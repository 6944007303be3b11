"""Turn observations into an interval that is valid whenever it is read. docs/guarantee.md has the proof.

Each observation is a bet against "the count is n", placed before it is seen, whose expected payoff
is at most 1 if the count is n. One product of payoffs rises with n and one falls. Each reaches 2/δ
at the true count with probability at most δ/2, by Ville's inequality, and so rules out all beyond.
Counts are given in bits.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from xorc import tuning
from xorc.theory.variance import Spread

Payoff = Callable[[float], float]

_MOST_HALVINGS = 80
_FAR_BITS = 200


def _mean(bits: float, scale: float) -> float:
    """2^(bits − scale). Counts further off are clamped, where a payoff has long settled its side."""
    return math.exp2(max(-_FAR_BITS, min(bits - scale, _FAR_BITS)))


class CellBet(NamedTuple):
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

    def against_more(self, size: float) -> Payoff:
        """Rises with the count. `size` must be the cell's whole size, or at least `high`."""
        gain = max(self.high - size, 0) ** 2
        # Past this mean the bound would rise again. A cell scaled down to it is no larger, so its bound applies.
        turn = max(self.high - self.spread.linear / 2, 0) / (1 + self.spread.quadratic)

        def payoff(bits: float) -> float:
            mean = min(_mean(bits, self.scale), turn)
            return gain / ((self.high - mean) ** 2 + self.spread.variance(mean))

        return payoff

    def against_fewer(self, size: float) -> Payoff:
        """Falls with the count. `size` may be any lower bound on the cell's size."""
        gain = max(size - self.low, 0) ** 2

        def payoff(bits: float) -> float:
            mean = _mean(bits, self.scale)
            return gain / (max(mean - self.low, 0) ** 2 + self.spread.variance(mean))

        return payoff


class Odds(NamedTuple):
    """A sample is a hit with probability N / 2^scale, but for rounding: a factor 2^±slack, and then ±blur."""

    scale: float
    slack: float = 0.0
    blur: float = 0.0


class BatchBet(NamedTuple):
    """A bet on the hits among some samples. Each hit multiplies its payoff by e^tilt, or divides it by that."""

    odds: Odds
    tilt: float

    @classmethod
    def around(cls, chance: float, ratio: float, hits: float, odds: Odds) -> BatchBet:
        """Near the tilt that best tells the chance of a hit from `ratio` times more, and less.

        It is steeper until that many hits can tell them apart. Few tilts occur, so that batches can be merged.
        """
        least = math.log(ratio)
        wanted = max(least, 1 / math.sqrt(hits + 4)) / (1 - min(chance, 0.75))
        return cls(odds, least * 2 ** math.floor(math.log2(wanted / least) + 0.2))

    def log_against_more(self, size: int, hits: int, bits: float) -> float:
        scale, slack, blur = self.odds
        least = min(max(_mean(bits - slack, scale) - blur, 0), 1) if bits - slack > scale - _FAR_BITS else 0
        return -self.tilt * hits - size * math.log1p(least * math.expm1(-self.tilt))

    def log_against_fewer(self, size: int, hits: int, bits: float) -> float:
        scale, slack, blur = self.odds
        most = min(_mean(bits + slack, scale) + blur, 1)
        return self.tilt * hits - size * math.log1p(most * math.expm1(self.tilt))


def against_probe(scale: float, is_empty: bool) -> Payoff:
    """A bet that a dense cell is empty, which by Cantelli's inequality has probability at most 1 / (1 + μ)."""
    return lambda bits: is_empty * (1 + _mean(bits, scale) * (bits > scale - _FAR_BITS))


def against_estimate(estimate_bits: float) -> Payoff:
    """For any estimate whose mean is at most the count. This is Markov's inequality: it needs no variance."""
    return lambda bits: _mean(estimate_bits, bits) * (estimate_bits > bits - _FAR_BITS)


class Evidence:
    """log2 of the count lies between `lower` and `upper`, unless an event of probability δ has happened."""

    def __init__(self, delta: float, most_bits: float, resolution: float = 1e-4) -> None:
        self.lower, self.upper = 0.0, float(most_bits)
        self.threshold = math.log(2) - math.log(delta)
        self._resolution = resolution
        self._against_more: list[tuple[float, Payoff]] = []
        self._against_fewer: list[tuple[float, Payoff]] = []
        self._batches: dict[BatchBet, tuple[int, int]] = {}

    def add_cell(self, bet: CellBet, size: float) -> None:
        self._against_more.append((tuning.CELL_STAKE, bet.against_more(size)))
        self._against_fewer.append((tuning.CELL_STAKE, bet.against_fewer(size)))
        self._tighten()

    def add_batch(self, bet: BatchBet, size: int, hits: int) -> None:
        earlier_size, earlier_hits = self._batches.get(bet, (0, 0))
        self._batches[bet] = earlier_size + size, earlier_hits + hits
        self._tighten()

    def add_probe(self, scale: float, is_empty: bool) -> None:
        self._against_more.append((tuning.PROBE_STAKE, against_probe(scale, is_empty)))
        self._tighten()

    def add_estimate(self, estimate_bits: float, stake: float) -> None:
        self._against_fewer.append((stake, against_estimate(estimate_bits)))
        self._tighten()

    def log_against_more(self, bits: float) -> float:
        """The logarithm of the product that rises with the count."""
        batches = [bet.log_against_more(*batch, bits) for bet, batch in self._batches.items()]
        return sum(batches) + _log_product(self._against_more, bits)

    def log_against_fewer(self, bits: float) -> float:
        batches = [bet.log_against_fewer(*batch, bits) for bet, batch in self._batches.items()]
        return sum(batches) + _log_product(self._against_fewer, bits)

    def _tighten(self) -> None:
        self.upper, self.lower = (
            self._edge(self.log_against_more, self.upper, self.lower),
            self._edge(self.log_against_fewer, self.lower, self.upper),
        )

    def _edge(self, log_product: Payoff, outer: float, inner: float) -> float:
        """Move `outer` towards `inner` for as long as the bets rule it out."""
        if log_product(outer) < self.threshold:
            return outer
        for _ in range(_MOST_HALVINGS):
            if abs(outer - inner) <= self._resolution:
                break
            middle = (outer + inner) / 2
            outer, inner = (middle, inner) if log_product(middle) >= self.threshold else (outer, middle)
        return outer


def _log_product(bets: list[tuple[float, Payoff]], bits: float) -> float:
    return sum([math.log1p(stake * (payoff(bits) - 1)) for stake, payoff in bets])
