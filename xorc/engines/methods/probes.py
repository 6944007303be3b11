"""Bound a hard count from above, by the fewest dense XORs that are cheaply shown to leave no model."""

import math

from xorc import prices
from xorc.engines.cells.trial import CellTrial
from xorc.engines.counting import Counting
from xorc.engines.method import Method, Quote
from xorc.theory.hashing import Shape
from xorc.theory.variance import DENSE

PROBE_CONFLICTS = 1_500
"""The solver's budget for a probe. A probe that spends it loses its bet."""

_PROBES = 4
"""Each lost bet weakens the later ones."""


class Probes(Method):
    """They bisect between the guess and the upper bound."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._done, self._work, self._low = 0, 0.0, 0

    def quote(self) -> Quote | None:
        if not self.count.estimation.is_guessed or self._done == _PROBES:
            return None
        return Quote(step=max(self._work, prices.START_WORK, prices.PROBE_CLIMBS * self.count.estimation.climb_work))

    def step(self) -> None:
        estimation, before = self.count.estimation, self.meter.work
        subject, evidence = estimation.subject, estimation.tally.evidence
        low = max(self._low, round(estimation.guess_bits + subject.surplus_bits))
        high = math.ceil(evidence.upper + subject.surplus_bits)
        rows = max(min((low + high + 1) // 2, len(subject.formula.counted)), 0)
        piece = CellTrial(Shape(rows, DENSE), 1, self.job.seed(), conflicts=PROBE_CONFLICTS).attempt(
            subject, self.meter
        )
        is_empty = piece.cubes is None and not piece.sizes.size
        evidence.add_probe(rows - subject.surplus_bits, is_empty)
        self._low = self._low if is_empty else rows
        self._done, self._work = self._done + 1, self.meter.work - before
