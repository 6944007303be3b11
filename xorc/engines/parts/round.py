"""One bet on the product of the parts' estimates, from its plan to its last trial."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any

from xorc.engines.parts.part import Part
from xorc.jobs.trials import Trial
from xorc.jobs.workers import Runner
from xorc.theory.guess import mean_bits
from xorc.theory.product import Estimate, ProductBet


class Round:
    """Each of the `parts` gets an estimate, in turn. `runner` has their means in the same order."""

    def __init__(self, bet: ProductBet, parts: Sequence[Part], runner: Runner[Any]) -> None:
        self.bet, self._runner = bet, runner
        self.estimates: dict[Part, Estimate] = {}
        self._found: list[Estimate] = []
        self._left: deque[tuple[Part, int]] = deque()
        self._waiting: deque[Trial[Estimate]] = deque()
        total = sum(part.price for part in parts)
        for place, (part, variance) in enumerate(zip(parts, bet.shares([part.price for part in parts]))):
            trials = part.trials(place, variance, round(runner.jobs * part.price / total))
            self._left.append((part, len(trials)))
            self._waiting += trials

    @property
    def is_done(self) -> bool:
        return not self._left

    def advance(self) -> Part | None:
        """Wait for one trial. Returns the part whose estimate that completes, if any."""
        while self._waiting and len(self._runner) < 2 * self._runner.jobs:
            self._runner.issue(self._waiting.popleft())
        self._found.append(self._runner.collect())
        if len(self._found) < self._left[0][1]:
            return None
        part, _ = self._left.popleft()
        self.estimates[part] = Estimate(*(mean_bits([(bits, 1) for bits in ends]) for ends in zip(*self._found)))
        self._found = []
        return part

    def product(self, parts: Sequence[Part]) -> Estimate:
        """A part with no estimate enters by its certain bounds."""
        return Estimate(*map(math.fsum, zip(*(self.estimates.get(part, part.bounds) for part in parts))))
