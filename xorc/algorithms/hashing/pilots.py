"""Pilots: cells of a few models under short XORs, as in MBound's lower bounds (Gomes, Sabharwal and Selman).

Their variance has no proved bound, but their mean is the count, so they aim the cell and bet against lower counts.
"""

import math
from collections import deque
from collections.abc import Callable

from xorc.algorithms.hashing.cells import CellEnumerator, CellPiece, CellSizes, CellTrial
from xorc.algorithms.hashing.queue import Cell, CellQueue
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.runtime.trials import Runner
from xorc.sat import HARD_CONFLICTS, Meter
from xorc.theory.hashing import choose_shape
from xorc.theory.powers import mean_bits
from xorc.theory.variance import variance_bound

PILOT_MODELS = 8
"""A pilot is aimed at so many models, and gets one more XOR whenever it has them."""
XOR_BITS = 1.4
"""At first an XOR takes as many variables as hold so many bits of the count, and at most six for each bit."""
MOST_VARIANCE = 1.5
"""If the pilots' variance is more than this many times their squared mean, their XORs grow by half."""

_DEPTHS = 60


class Pilot(Cell):
    """It is listed here in ever longer steps, so that it can be given up early. Cubes take over if it proves hard."""

    def __init__(self, trial: CellTrial, hashed: UnweightedFormula, meter: Meter, budget: int = HARD_CONFLICTS) -> None:
        super().__init__(trial)
        self._trial, self._hashed, self._meter, self._budget = trial, hashed, meter, budget
        self._lister: CellEnumerator | CellQueue | None = None
        self.deepened_work = 0.0
        """Its work when it last got one more XOR."""

    def bits_of(self, size: float) -> float:
        rows = self._trial.shape.rows + self.sizes.depth - self._hashed.surplus_bits
        return rows + math.log2(size) if size else -math.inf

    def advance(self, open_runner: Callable[[object, bool], Runner[CellPiece]]) -> None:
        depth, trial, budget = self.sizes.depth, self._trial, self._budget
        if isinstance(self._lister, CellEnumerator) and self._lister.conflicts >= budget:
            self._lister = CellQueue(open_runner(self._hashed, True), budget)
            self._lister.add(self)
        if isinstance(self._lister, CellQueue):
            self._lister.advance()
        else:
            with self._meter.measuring() as step:
                self._lister = self._lister or CellEnumerator(trial, self._hashed, self._meter)
                piece = self._lister.advance(max(self._lister.conflicts * 3 // 2, budget // 20))
            # The piece holds all that earlier steps found. With a budget of 1, a queue splits the rest at once.
            self.sizes, self.waiting, self.work = trial.elsewhere, deque(), self.work + step.work
            self.take(trial._replace(conflicts=1), piece)
        self.deepened_work = self.work if self.sizes.depth > depth else self.deepened_work


class PilotSeries:
    """A series of pilots that all use XORs of the same length."""

    def __init__(self, hashed: UnweightedFormula, bits: float, stretch: float = 1.0) -> None:
        self._hashed, self._stretch = hashed, stretch
        self.centre = bits
        """The count that the next one is aimed at, in bits."""
        self.estimates: list[float] = []
        """In bits."""
        self.shortening = 1.0
        """How many times longer the XORs would be, if their variance had to be proved."""

    @property
    def name(self) -> str:
        return f"pilots stretched by {self._stretch}"

    @property
    def mean(self) -> float:
        return mean_bits([(bits, 1) for bits in self.estimates])

    @property
    def variance(self) -> float:
        """Over the squared mean. Before there are any deviations, it is taken to be a half."""
        if (mean := self.mean) == -math.inf:
            return math.inf
        return (0.5 + sum((math.exp2(bits - mean) - 1) ** 2 for bits in self.estimates)) / len(self.estimates)

    def trial(self, seed: int) -> CellTrial:
        formula, bits = self._hashed.formula, self.centre + self._hashed.surplus_bits
        m, rows = len(formula.counted), max(round(bits - math.log2(PILOT_MODELS)), 0)
        shape, _ = choose_shape(variance_bound(m, formula.least_distance), rows, 0, True)
        length = math.ceil(XOR_BITS * self._stretch * m / max(bits, m / 6))
        self.shortening = max(shape.mean_length(m) / length, 1)
        return CellTrial(shape, PILOT_MODELS, seed, CellSizes.empty(_DEPTHS), length=length * (self.shortening > 1))

    def add(self, bits: float) -> None:
        self.estimates.append(bits)
        self.centre = self.mean if self.mean > -math.inf else self.centre - math.log2(PILOT_MODELS) * self._stretch

    def steadier(self) -> "PilotSeries":
        """Itself, unless longer XORs are called for."""
        if self.variance <= MOST_VARIANCE:
            return self
        return PilotSeries(self._hashed, self.centre, 1.5 * self._stretch)
