"""Find a rough guess for the cells to start from, and bounds to show if they never finish."""

import math
import random
from collections.abc import Callable, Sequence

from xorc import tuning
from xorc.engines.cells.climb import climb
from xorc.formula import Formula
from xorc.jobs.trials import Trial
from xorc.sat import Meter, Undecided
from xorc.theory.evidence import Evidence
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.variance import DENSE, LN2, Spread, log_sum, variance_bound

_STRIDE = 2


class Guesser:
    """Raises `bits` from the cheap side. The guess needs no guarantee; what enters `evidence` has one."""

    def __init__(
        self, core: Formula, evidence: Evidence, rng: random.Random, meter: Meter, changed: Callable[[], None]
    ) -> None:
        self.bits = 0.0
        self._core, self._evidence, self._rng, self._meter, self._changed = (core, evidence, rng, meter, changed)
        self._m = len(core.counted)

    def start(self) -> None:
        # A cell of a few points is nearly free, and settles formulas that most assignments satisfy.
        if self._m > _STRIDE and self._finds_model(Shape(self._m - _STRIDE, DENSE), tuning.CEILING_CONFLICTS):
            self.bits = self._m - 0.5
        else:
            self._climb(tuning.FIRST_CLIMBS, tuning.FIRST_CLIMBS_STAKE)

    def confirm(self, conflicts: int | None) -> None:
        """Probe above the guess until a cell is empty. Raises Undecided if the formula is too hard."""
        bound = variance_bound(self._m, self._core.least_distance)
        empty_at, stride = self._m + 1, _STRIDE
        while (rows := min(round(self.bits) + stride, (round(self.bits) + empty_at + 1) // 2)) < self._m:
            if self._is_empty(choose_shape(bound, rows, 0, True)[0], conflicts):
                empty_at = rows
            else:
                self.bits, stride = rows, 2 * stride
            if empty_at - round(self.bits) <= _STRIDE:
                break

    def climb_further(self) -> None:
        """For a hard formula: a better guess, and a lower bound."""
        self._climb(tuning.HARD_CLIMBS, tuning.HARD_CLIMBS_STAKE)

    def seek_ceiling(self) -> None:
        """For a hard formula: an upper bound, from the fewest XORs that are cheaply refuted."""
        low, high = round(self.bits), self._m
        for _ in range(tuning.CEILING_PROBES):
            rows = (low + high + 1) // 2
            try:
                is_empty = self._is_empty(Shape(rows, DENSE), tuning.CEILING_CONFLICTS)
            except Undecided:
                is_empty = False  # the bet is lost, not withdrawn
            self._evidence.add_probe(rows, Spread(1.0, 0.0), is_empty)
            self._changed()
            low, high = (low, rows) if is_empty else (rows, high)

    def _climb(self, leanings: Sequence[float], stake: float) -> None:
        estimates = []
        for leaning in leanings:
            estimates.append(climb(self._core, self._rng, self._meter, leaning * self.bits))
            self.bits = min(max(self.bits, estimates[-1]), self._m)
        mean_bits = log_sum([bits * LN2 for bits in estimates]) / LN2 - math.log2(len(estimates))
        self._evidence.add_estimate(mean_bits, stake)
        self._changed()

    def _finds_model(self, shape: Shape, conflicts: int) -> bool:
        try:
            return not self._is_empty(shape, conflicts)
        except Undecided:
            return False

    def _is_empty(self, shape: Shape, conflicts: int | None) -> bool:
        self._meter.calls += 1
        return not Trial(shape, 1, self._rng.getrandbits(128)).run(self._core, self._meter.deadline, conflicts).size
