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
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.variance import DENSE, LN2, log_sum, variance_bound

_STRIDE = 2


class Guesser:
    """Raises `bits` from the cheap side. The guess needs no guarantee; what enters `evidence` has one.

    `bits` is about the subject, which counts 2^surplus_bits for each model that the evidence is about.
    """

    def __init__(self, subject: Subject, evidence: Evidence, rng: random.Random, surplus_bits: float = 0.0) -> None:
        self.bits = 0.0
        self._subject, self._evidence, self._rng, self._surplus = subject, evidence, rng, surplus_bits
        self._m = len(subject.formula.counted)
        self._empty_at, self._stride = self._m + 1, _STRIDE

    def is_crowded(self, meter: Meter) -> bool:
        """Whether most assignments seem to be models. A cell of a few points is nearly free."""
        if self._m > _STRIDE and self._probe(Shape(self._m - _STRIDE, DENSE), meter)[0]:
            self.bits = self._m - 0.5
        return self.bits > self._m - 1

    def climb(self, leanings: Sequence[float], meter: Meter) -> float:
        """The mean of a few climbs, in the evidence's bits."""
        estimates = []
        for leaning in leanings:
            estimates.append(climb(self._subject, self._rng, meter, leaning * self.bits))
            self.raise_to(estimates[-1])
        return mean_bits(estimates) - self._surplus

    def beam(self, width: int, meter: Meter) -> float:
        self.raise_to(bits := beam(self._subject, width, self._rng, meter))
        return bits - self._surplus

    def raise_to(self, bits: float) -> None:
        self.bits = min(max(self.bits, bits), self._m)

    def scout(self, is_empty: Callable[[CellTrial], bool]) -> None:
        """Probe above the guess until a cell is empty. Nothing is staked, so `is_empty` may give up by raising."""
        bound = variance_bound(self._m, self._subject.formula.least_distance)
        while self._empty_at - (low := round(self.bits)) > _STRIDE or self._empty_at > self._m:
            rows = min(low + self._stride, (low + self._empty_at + 1) // 2)
            if rows >= self._m:
                break
            if is_empty(CellTrial(choose_shape(bound, rows, 0, True)[0], 1, self._rng.getrandbits(128))):
                self._empty_at = rows
            else:
                self.bits, self._stride = max(rows, self.bits), 2 * self._stride

    def seek_ceiling(self, meter: Meter) -> None:
        """For a hard formula: an upper bound, from the fewest XORs that are cheaply refuted."""
        low, high = round(self.bits), min(math.ceil(self._evidence.upper + self._surplus), self._m)
        for _ in range(tuning.CEILING_PROBES):
            rows = min((low + high + 1) // 2, self._m)
            size, is_done = self._probe(Shape(rows, DENSE), meter)
            is_empty = is_done and not size  # a spent budget loses the bet, and does not withdraw it
            self._evidence.add_probe(rows - self._surplus, is_empty)
            low, high = (low, rows) if is_empty else (rows, high)

    def _probe(self, shape: Shape, meter: Meter) -> tuple[float, bool]:
        part = CellTrial(shape, 1, self._rng.getrandbits(128), tuning.CEILING_CONFLICTS).attempt(self._subject, meter)
        return part.size, part.cubes is None


def mean_bits(estimates: Sequence[float]) -> float:
    return log_sum([bits * LN2 for bits in estimates]) / LN2 - math.log2(len(estimates))
