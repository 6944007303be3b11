"""The statistics of a count: plan a cell or a batch of samples, take in its outcome, and know when to stop.

It knows nothing of solvers, so tests drive it with simulated outcomes.
"""

import math
from typing import NamedTuple

from xorc import tuning
from xorc.theory.evidence import BatchBet, CellBet, Evidence, Odds
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.variance import VarianceBound

_ROUNDING_BITS = 1e-7
_LEAST_SHARE_LEFT = 0.3


class Space(NamedTuple):
    """Where hashes are drawn. It has 2^surplus_bits models for each one that is tallied."""

    bound: VarianceBound
    prefer_dense: bool = True
    surplus_bits: float = 0.0


class CellPlan(NamedTuple):
    """Draw a hash of this shape, and list its cell until the size reaches `cap`."""

    shape: Shape
    cap: int
    bet: CellBet


class Tally:
    """For a whole count that is surely between `seen` and `most`. `found` counts the models in cells and samples."""

    def __init__(self, epsilon: float, delta: float, seen: int, most: int) -> None:
        self._narrowest = min(epsilon, 1) / 100
        self.evidence = Evidence(delta, math.log2(most) + _ROUNDING_BITS, min(self._narrowest / 100, 1e-4))
        self.seen, self.most = seen, most
        self._epsilon = epsilon
        self._aim = min(max(tuning.CELL_MODELS * (0.8 / epsilon) ** 1.4, 2.0), tuning.LARGEST_CELL_MODELS)
        self._surprises = 0
        self._share_left: float | None = None
        self.guess_at(math.log2(seen))

    def cap_at(self, bits: float) -> None:
        """The count is surely at most 2^bits."""
        self.most = max(min(self.most, floor_of_power(bits + _ROUNDING_BITS)), self.seen)
        self.evidence.upper = min(self.evidence.upper, bits + _ROUNDING_BITS)

    def pin_at(self, bits: float, slack: float) -> None:
        """The count is surely within a factor 2^slack of 2^bits."""
        self.seen = max(self.seen, ceiling_of_power(bits - slack - _ROUNDING_BITS))
        self.evidence.lower, self.evidence.upper = bits - slack, bits + slack
        self.cap_at(bits + slack)
        self.guess_at(bits)

    def guess_at(self, bits: float) -> None:
        """Start the pooled estimate afresh. A guess weighs as much as one model found."""
        bits = min(max(bits, math.log2(self.seen)), math.log2(self.most))
        self._anchor = round(bits)
        self._guess_exposure = math.exp2(self._anchor - bits)
        self.found = self._exposure = 0.0  # the second is how many 2^anchor models would lead one to expect

    @property
    def guess_bits(self) -> float:
        pooled = self._anchor + math.log2((self.found + 1) / (self._exposure + self._guess_exposure))
        return min(max(pooled, self.evidence.lower), self.evidence.upper)

    @property
    def hits_needed(self) -> float:
        """Roughly how many models the samples must find in all. Cells must find twice as many."""
        return 2 * self.evidence.threshold / math.log1p(self._epsilon) ** 2

    @property
    def hits_left(self) -> float:
        """How many of those are still needed, by how far the products are from ruling out the tolerance's edges."""
        if self.found and self._share_left is None:
            evidence, bits, reach = self.evidence, self.guess_bits, math.log2(1 + self._epsilon)
            above = evidence.log_against_more(bits + reach) if evidence.upper > bits + reach else evidence.threshold
            below = evidence.log_against_fewer(bits - reach) if evidence.lower < bits - reach else evidence.threshold
            self._share_left = min(
                max(1 - (above + below) / 2 / evidence.threshold, _LEAST_SHARE_LEFT), 1 / _LEAST_SHARE_LEFT
            )
        return self.hits_needed * (self._share_left or 1)

    def plan(self, space: Space) -> CellPlan:
        aim = min(self._aim, tuning.CELL_MODELS * (self.found + 1))  # small until the guess is good
        bits = self.guess_bits + space.surplus_bits
        rows = min(max(round(bits - math.log2(aim)), 0), space.bound.m)
        expected = math.exp2(bits - rows)
        shape, spread = choose_shape(space.bound, rows, round(math.log2(aim)), space.prefer_dense)
        # Bet against rivals at the edge of the tolerance, or of the guess's own error if that is wider.
        ratio = 1 + max(min(self._epsilon, 3.0), 1 / math.sqrt(self.found + 1))
        bet = CellBet.around(expected, ratio, rows - space.surplus_bits, spread)
        return CellPlan(shape, math.ceil(max(bet.high, 2 * expected + 8)), bet)

    def take(self, plan: CellPlan, size: float) -> None:
        """Plans must be taken in the order they were made, and none may be skipped."""
        self.evidence.add_cell(plan.bet, size)
        guess = self.guess_bits
        self._pool(size, 1, plan.bet.scale)
        # A run of full or of empty cells means the guess is far off, so it leaps.
        direction = 1 if size >= plan.cap else -1 if size == 0 else 0
        self._surprises = direction + (self._surprises if self._surprises * direction > 0 else 0)
        if self._surprises > 1 or self._surprises < -2:
            self.guess_at(guess + direction * 2 ** min(abs(self._surprises) - 1, 30))

    def plan_batch(self, odds: Odds, size: int) -> BatchBet:
        chance = math.exp2(min(self.guess_bits - odds.scale, 0))
        return BatchBet.around(chance, 1 + min(self._epsilon, 3.0), self.found + chance * size, odds)

    def take_batch(self, bet: BatchBet, size: int, hits: int) -> None:
        self.evidence.add_batch(bet, size, hits)
        self._pool(hits, size, bet.odds.scale)

    def interval(self) -> tuple[int, int]:
        lower, upper = self._ends()
        if not self._have_met(lower, upper):
            return lower, upper
        # The unlikely event may have happened. Give the whole tolerance.
        middle = min(max(min(lower, upper), self.seen), self.most)
        least, greatest = self._tolerated(middle, middle)
        return max(least, self.seen), min(greatest, self.most)

    def estimate(self) -> int | None:
        """A number within the tolerance of the whole interval, once there is one."""
        lower, upper = self.interval()
        least, greatest = self._tolerated(lower, upper)
        bits = self._anchor + math.log2(self.found / self._exposure) if self.found else self.guess_bits
        pooled = (floor_of_power(bits + 1) + 1) // 2
        # Against the ceiling, the first estimate that fits is far too low. So go on, while the interval can narrow.
        is_early = self.found and upper == self.most and min(pooled, upper) > greatest
        if least > greatest or (is_early and not self._have_met(*self._ends())):
            return None
        return min(max(pooled, least, lower), greatest, upper)

    def _pool(self, found: float, tries: int, scale: float) -> None:
        self.found += found
        self._share_left = None
        self._exposure += tries * math.exp2(max(-500, min(self._anchor - scale, 500)))

    def _ends(self) -> tuple[int, int]:
        lower = max(ceiling_of_power(self.evidence.lower - _ROUNDING_BITS), self.seen)
        return lower, min(floor_of_power(self.evidence.upper + _ROUNDING_BITS), self.most)

    def _have_met(self, lower: int, upper: int) -> bool:
        """At the ceiling, which is certain, a narrow interval is no cause for doubt."""
        narrowest = self._narrowest / 50 if upper == self.most else self._narrowest
        return lower > upper or self.evidence.upper - self.evidence.lower <= narrowest

    def _tolerated(self, lower: int, upper: int) -> tuple[int, int]:
        """⌈upper / (1 + ε)⌉ and ⌊lower · (1 + ε)⌋."""
        top, bottom = float(self._epsilon).as_integer_ratio()
        return -(-upper * bottom // (top + bottom)), lower * (top + bottom) // bottom
