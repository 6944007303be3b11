"""A confidence sequence for a count: open a bet, take its outcome, and know when to stop.

It is built from e-values, as Waudby-Smith and Ramdas's betting sequences are. It knows nothing of solvers, so tests
drive it with simulated outcomes.
"""

import math
from collections import deque
from collections.abc import Callable

from xorc.theory.bets import BatchBet, Odds, Reading
from xorc.theory.cell_plan import MARGIN, TRUSTED_MODELS, CellPlan, Need, Space, plan_cell
from xorc.theory.evidence import CELL_STAKE, Evidence
from xorc.theory.powers import ceiling_of_power, floor_of_power
from xorc.theory.product import Estimate, ProductBet

_ROUNDING_BITS = 1e-7
_LEAST_GAIN = 0.7


class ConfidenceSequence:
    """For a whole count that is surely between `seen` and `most`. `found` counts the models in cells and samples."""

    def __init__(self, epsilon: float, delta: float, seen: int, most: int) -> None:
        self._narrowest = min(epsilon, 1) / 100
        self.evidence = Evidence(delta, math.log2(most) + _ROUNDING_BITS, min(self._narrowest / 100, 1e-4))
        self.seen, self.most = seen, most
        self._epsilon = epsilon
        self._open: deque[CellPlan] = deque()
        self._forfeited = self._tickets = 0
        self._unpaid: dict[int, Callable[[float], None]] = {}
        self.open_batches: deque[tuple[BatchBet, int]] = deque()
        self._lack: float | None = None
        self.guess_at(math.log2(seen))

    def inherit(self, earlier: "ConfidenceSequence", factor: int) -> None:
        """Start from all that is known of a count that is exactly `factor` times this one."""
        earlier._forfeit()
        self.seen = max(self.seen, -(-earlier.seen // factor))
        self.most = max(min(self.most, earlier.most // factor), self.seen)
        self.evidence.inherit(earlier.evidence, math.log2(factor))

    @property
    def is_cell_open(self) -> bool:
        return bool(self._open)

    @property
    def lower_bits(self) -> float:
        """The count is at least 2 to this power, except with probability δ."""
        return min(max(self.evidence.lower, math.log2(self.seen)), self.guess_bits)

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
        """Roughly how many models the samples must find in all."""
        return 2 * self.evidence.main.threshold / math.log1p(self._epsilon) ** 2

    @property
    def hits_left(self) -> float:
        """How many hits to aim at now. To draw them gives up the stakes on the cells under way."""
        stakes = -math.log1p(-CELL_STAKE) * len(self._open)
        return MARGIN * self.hits_needed * (self._gain_left + stakes) / self.evidence.main.threshold

    @property
    def need(self) -> Need:
        """What is left for cells to show, beyond those under way."""
        gain = max(self._gain_left - sum(plan.gain for plan in self._open), _LEAST_GAIN)
        return Need(gain, 1 + min(self._epsilon, 3.0), self.evidence.main.is_empty and not self._open)

    @property
    def wants_cell(self) -> bool:
        """Whether another is worth starting beside those under way."""
        return bool(self.found) and sum(plan.gain for plan in self._open) < self._gain_left

    @property
    def _gain_left(self) -> float:
        """How far the products' logarithms are from ruling out the tolerance's edges."""
        evidence, main = self.evidence, self.evidence.main
        if self._lack is None and not main.is_empty:
            bits, reach = self.guess_bits, math.log2(1 + self._epsilon)
            above = main.log_against_more(bits + reach) if evidence.upper > bits + reach else main.threshold
            below = main.log_against_fewer(bits - reach) if evidence.lower < bits - reach else main.threshold
            self._lack = min(max(main.threshold - (above + below) / 2, _LEAST_GAIN), 3 * main.threshold)
        return self._lack or main.threshold

    def open_cell(self, space: Space, least_size: float = 0.0) -> CellPlan:
        self._open.append(plan_cell(space, self.need, self.guess_bits, self.found, least_size))
        return self._open[-1]

    def glimpse_cell(self, reading: Reading) -> None:
        """Hear of a part of the cell that will be taken next."""
        if not self._forfeited:
            self.evidence.glimpse_cell(self._open[0].bet, reading)

    def take_cell(self, plan: CellPlan, reading: Reading) -> None:
        """Plans must be taken in the order they were made, and none may be skipped."""
        if self._forfeited:
            self._forfeited -= 1
        else:
            self.evidence.add_cell(self._open.popleft().bet, reading)
        scale = plan.bet.scale + reading.depth
        if reading.depth and (self.found < TRUSTED_MODELS or not reading.is_whole):  # the guess was far off
            self.guess_at(scale + math.log2(reading.size + 1))
        self._pool(reading.size, 1, scale)

    def open_batch(self, odds: Odds, size: int) -> None:
        """A batch stakes everything, so nothing may be read or bet after one that is left open."""
        self._forfeit()
        chance = math.exp2(min(self.guess_bits - odds.scale, 0))
        bet = BatchBet.around(chance, 1 + min(self._epsilon, 3.0), self.found + chance * size, odds)
        self.open_batches.append((bet, size))

    def take_batch(self, hits: int) -> None:
        """Of the batch that has been open the longest."""
        bet, size = self.open_batches.popleft()
        self.evidence.add_batch(bet, size, hits)
        self._pool(hits, size, bet.odds.scale)

    def open_estimate(self, stake: float | None = None) -> int:
        """Bet on an estimate whose mean is at most the count. Returns a ticket, and is lost unless that is paid.

        By default the k-th rough bet stakes 1 / (k + 1), so k that fall short cost log k bits.
        """
        evidence = self.evidence
        stake = 1 / (len(evidence.side.falling) + 2) if stake is None else stake
        self._tickets += 1
        self._unpaid[self._tickets] = evidence.open_estimate(stake)
        return self._tickets

    def take_estimate(self, ticket: int, bits: float) -> None:
        self._unpaid.pop(ticket)(bits)

    def open_product(self) -> ProductBet:
        self._forfeit()
        self.evidence.stake_product(bet := self.need.product())
        return bet

    def show_product(self, bet: ProductBet, estimate: Estimate, is_settled: bool) -> None:
        self.evidence.show_product(bet, estimate, is_settled)
        self._lack = None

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

    def _forfeit(self) -> None:
        """No bet may overtake a cell of which something may be known. So the cells under way are lost."""
        while self._open:
            self.evidence.add_cell(self._open.popleft().bet, Reading())
            self._forfeited, self._lack = self._forfeited + 1, None

    def _pool(self, found: float, tries: int, scale: float) -> None:
        self.found += found
        self._lack = None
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
