"""Find a rough guess for the cells to start from, and bounds to show if they never finish."""

import math
import random
from collections.abc import Callable, Sequence

from xorc import tuning
from xorc.engines.cells.beam import beam
from xorc.engines.cells.climb import climb
from xorc.engines.cells.trial import CellTrial, Subject
from xorc.sat import Meter
from xorc.theory.evidence import Evidence
from xorc.theory.guess import Guess, mean_bits
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.variance import DENSE, variance_bound

_STRIDE = 2


class Scout:
    """The guess needs no guarantee; what enters `evidence` has one. Both are about the core, not the subject."""

    def __init__(self, subject: Subject, guess: Guess, evidence: Evidence, rng: random.Random) -> None:
        self._subject, self._guess, self._evidence, self._rng = subject, guess, evidence, rng
        self._m, self._surplus = len(subject.formula.counted), subject.surplus_bits
        self._empty_at, self._stride = self._m + 1, _STRIDE

    @property
    def bits(self) -> float:
        """The guess, held below the fewest XORs that left a cell empty."""
        return min(self._guess.bits, self._empty_at - 1 - self._surplus)

    def is_crowded(self, meter: Meter) -> bool:
        """Whether most assignments seem to be models. A cell of a few points is nearly free."""
        if self._m <= _STRIDE or not self._probe(Shape(self._m - _STRIDE, DENSE), meter)[0]:
            return False
        self._guess.at_least(self._m - 0.5 - self._surplus)
        return True

    def climb(self, leanings: Sequence[float], stake: float, meter: Meter) -> None:
        estimates = []
        for leaning in leanings:
            bits = climb(self._subject, self._rng, meter, leaning * (self.bits + self._surplus)) - self._surplus
            self._guess.add("paths", bits)
            estimates.append((bits, 1.0))
        self._evidence.add_estimate(mean_bits(estimates), stake)

    def beam(self, width: int, meter: Meter) -> None:
        bits = beam(self._subject, width, self._rng, meter, self.bits + self._surplus) - self._surplus
        self._guess.add("paths", bits, width)
        self._evidence.add_estimate(bits, tuning.HARD_STAKE)

    def locate(self, is_empty: Callable[[CellTrial], bool]) -> None:
        """Probe above the guess until a cell is empty. Nothing is staked, so `is_empty` may give up by raising."""
        bound = variance_bound(self._m, self._subject.formula.least_distance)
        while self._empty_at - (low := max(round(self.bits + self._surplus), 0)) > _STRIDE:
            rows = min(low + self._stride, (low + self._empty_at + 1) // 2)
            if rows >= self._m:
                break
            if is_empty(CellTrial(choose_shape(bound, rows, 0, True)[0], 1, self._rng.getrandbits(128))):
                self._empty_at = rows
            else:
                self._guess.at_least(rows - self._surplus)
                self._stride *= 2

    def seek_ceiling(self, meter: Meter) -> None:
        """For a hard formula: an upper bound, from the fewest XORs that are cheaply refuted."""
        low, high = round(self.bits + self._surplus), math.ceil(self._evidence.upper + self._surplus)
        for _ in range(tuning.CEILING_PROBES):
            rows = max(min((low + high + 1) // 2, self._m), 0)
            size, is_done = self._probe(Shape(rows, DENSE), meter)
            is_empty = is_done and not size  # a spent budget loses the bet, and does not withdraw it
            self._evidence.add_probe(rows - self._surplus, is_empty)
            low, high = (low, rows) if is_empty else (rows, high)

    def _probe(self, shape: Shape, meter: Meter) -> tuple[float, bool]:
        part = CellTrial(shape, 1, self._rng.getrandbits(128), tuning.CEILING_CONFLICTS).attempt(self._subject, meter)
        return part.size, part.cubes is None
