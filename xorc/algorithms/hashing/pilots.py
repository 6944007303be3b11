"""Pilots: cells of a few models under short XORs, as in MBound's lower bounds (Gomes, Sabharwal and Selman).

Their variance has no proved bound, but their mean is the count, so they aim the cell and bet against lower counts.
"""

import math

from xorc.algorithms.hashing.cells import CellSizes, CellTrial
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.theory.guess import mean_bits
from xorc.theory.hashing import choose_shape
from xorc.theory.variance import variance_bound

PILOT_MODELS = 8
"""A pilot gets one more XOR whenever it has so many models."""
LEAD_BITS = 3
"""It starts this far below the guess."""
XOR_BITS = 1.4
"""At first an XOR takes as many variables as hold so many bits of the count, and at most six for each bit."""
MOST_VARIANCE = 1.5
"""If the pilots' variance is more than this many times their squared mean, their XORs grow by half."""

_DEPTHS = 60


class PilotSeries:
    """A series of pilot cells that all use XORs of the same length.

    `dearness` multiplies that length, to be surer where few pilots can be afforded.
    """

    def __init__(self, hashed: UnweightedFormula, bits: float, dearness: float, stretch: float = 1.0) -> None:
        self._hashed, self._dearness, self._stretch = hashed, dearness, stretch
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
        m, rows = len(formula.counted), max(round(bits) - LEAD_BITS, 0)
        shape, _ = choose_shape(variance_bound(m, formula.least_distance), rows, 0, True)
        length = math.ceil(XOR_BITS * self._stretch * self._dearness * m / max(bits, m / 6))
        self.shortening = max(shape.mean_length(m) / length, 1)
        cap = PILOT_MODELS / min(self._dearness, 2)
        return CellTrial(shape, cap, seed, CellSizes.empty(_DEPTHS), length=length if self.shortening > 1 else 0)

    def add(self, bits: float) -> None:
        self.estimates.append(bits)
        self.centre = self.mean if self.mean > -math.inf else self.centre - LEAD_BITS * self._stretch

    def steadier(self) -> "PilotSeries":
        """Itself, unless longer XORs are called for."""
        if self.variance <= MOST_VARIANCE:
            return self
        return PilotSeries(self._hashed, self.centre, self._dearness, 1.5 * self._stretch)
