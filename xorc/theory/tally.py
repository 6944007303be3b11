"""The statistics of the `cells` engine: plan a cell, take in its size, and know when to stop.

It knows nothing of solvers, so tests drive it with simulated cells.
"""

import math
from dataclasses import dataclass

from xorc import tuning
from xorc.theory.evidence import CellBet, Evidence
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.variance import VarianceBound

_ROUNDING_BITS = 1e-7


@dataclass(frozen=True)
class Space:
    """Where hashes are drawn. It has 2^surplus_bits models for each one that is tallied."""

    bound: VarianceBound
    prefer_dense: bool = True
    surplus_bits: float = 0.0


@dataclass(frozen=True)
class CellPlan:
    """Draw a hash of this shape, and list up to `cap` models of its cell."""

    shape: Shape
    cap: int
    bet: CellBet


class Tally:
    """For a count that is surely between `seen` and 2^most_bits."""

    def __init__(self, epsilon: float, delta: float, seen: int, most_bits: int) -> None:
        self.evidence = Evidence(delta, most_bits)
        self.seen, self.most_bits = seen, most_bits
        self._epsilon = epsilon
        self._aim = min(max(tuning.CELL_MODELS * (0.8 / epsilon) ** 1.4, 2.0), tuning.LARGEST_CELL_MODELS)
        self._surprises = 0
        self.guess_at(math.log2(seen))

    def guess_at(self, bits: float) -> None:
        """Start the pooled estimate afresh. A guess weighs as much as one model found."""
        bits = min(max(bits, math.log2(self.seen)), self.most_bits)
        self._anchor = round(bits)
        self._guess_exposure = math.exp2(self._anchor - bits)
        self._found, self._exposure = 0, 0.0  # models in the cells, and the number expected of 2^anchor

    @property
    def guess_bits(self) -> float:
        pooled = self._anchor + math.log2((self._found + 1) / (self._exposure + self._guess_exposure))
        return min(max(pooled, self.evidence.lower), self.evidence.upper)

    @property
    def work_bits(self) -> float:
        """log2 of roughly how many models the cells will list in all."""
        return math.log2(4 * self.evidence.threshold) - 2 * math.log2(math.log1p(self._epsilon))

    def plan(self, space: Space) -> CellPlan:
        aim = min(self._aim, tuning.CELL_MODELS * (self._found + 1))  # cells stay small until the guess is good
        bits = self.guess_bits + space.surplus_bits
        rows = min(max(round(bits - math.log2(aim)), 0), space.bound.m)
        expected = math.exp2(bits - rows)
        shape, spread = choose_shape(space.bound, rows, round(math.log2(aim)), space.prefer_dense)
        # Bet against rivals at the edge of the tolerance, or of the guess's own error if that is wider.
        ratio = 1 + max(min(self._epsilon, 3.0), 1 / math.sqrt(self._found + 1))
        bet = CellBet.around(expected, ratio, rows - space.surplus_bits, spread)
        return CellPlan(shape, math.ceil(max(bet.high, 2 * expected + 8)), bet)

    def take(self, plan: CellPlan, size: int) -> None:
        """Plans must be taken in the order they were made, and none may be skipped."""
        self.evidence.add_cell(plan.bet, size)
        guess = self.guess_bits
        self._found += size
        self._exposure += math.exp2(min(self._anchor - plan.bet.scale, 500))
        # A run of full or of empty cells means the guess is far off, so it leaps.
        direction = 1 if size >= plan.cap else -1 if size == 0 else 0
        self._surprises = direction + (self._surprises if self._surprises * direction > 0 else 0)
        if self._surprises > 1 or self._surprises < -2:
            self.guess_at(guess + direction * 2 ** min(abs(self._surprises) - 1, 30))

    def interval(self) -> tuple[int, int]:
        most = 1 << self.most_bits
        lower = max(ceiling_of_power(self.evidence.lower - _ROUNDING_BITS), self.seen)
        upper = min(floor_of_power(self.evidence.upper + _ROUNDING_BITS), most)
        if lower <= upper and self.evidence.upper - self.evidence.lower > min(self._epsilon, 1) / 100:
            return lower, upper
        # The ends have met, so the unlikely event may have happened. Give the whole tolerance.
        middle = min(max(min(lower, upper), self.seen), most)
        least, greatest = self._tolerated(middle, middle)
        return max(least, self.seen), min(max(greatest, upper), most)

    def estimate(self) -> int | None:
        """A number within the tolerance of the whole interval, once there is one."""
        lower, upper = self.interval()
        least, greatest = self._tolerated(lower, upper)
        bits = self._anchor + math.log2(self._found / self._exposure) if self._found else self.guess_bits
        pooled = (floor_of_power(bits + 1) + 1) // 2
        # Against the ceiling, the first estimate that fits is far too low. Cells there are cheap, so go on.
        if least > greatest or (self._found and upper == 1 << self.most_bits and min(pooled, upper) > greatest):
            return None
        return min(max(pooled, least, lower), greatest, upper)

    def _tolerated(self, lower: int, upper: int) -> tuple[int, int]:
        """⌈upper / (1 + ε)⌉ and ⌊lower · (1 + ε)⌋."""
        top, bottom = float(self._epsilon).as_integer_ratio()
        return -(-upper * bottom // (top + bottom)), lower * (top + bottom) // bottom
