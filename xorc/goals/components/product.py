"""One bet on the product of the components' estimates, from its plan to its last trial."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any

from xorc.goals.components.goal import ComponentRun
from xorc.runtime.trials import Runner, Trial
from xorc.theory.powers import mean_bits
from xorc.theory.product import Estimate, ProductBet


class ProductRound:
    """Each of the `components` gets an estimate, in turn. `runner` has their means in the same order."""

    def __init__(self, bet: ProductBet, components: Sequence[ComponentRun], runner: Runner[Any]) -> None:
        self.bet, self._runner = bet, runner
        self.estimates: dict[ComponentRun, Estimate] = {}
        self._found: list[Estimate] = []
        self._left: deque[tuple[ComponentRun, int]] = deque()
        self._waiting: deque[Trial[Estimate]] = deque()
        total = sum(component.price for component in components)
        for place, (component, variance) in enumerate(
            zip(components, bet.shares([component.price for component in components]))
        ):
            trials = component.trials(place, variance, round(runner.jobs * component.price / total))
            self._left.append((component, len(trials)))
            self._waiting += trials

    @property
    def is_done(self) -> bool:
        return not self._left

    def advance(self) -> ComponentRun | None:
        """Wait for one trial. Returns the component whose estimate that completes, if any."""
        while self._waiting and len(self._runner) < 2 * self._runner.jobs:
            self._runner.issue(self._waiting.popleft())
        self._found.append(self._runner.collect())
        if len(self._found) < self._left[0][1]:
            return None
        component, _ = self._left.popleft()
        self.estimates[component] = Estimate(*(mean_bits([(bits, 1) for bits in ends]) for ends in zip(*self._found)))
        self._found = []
        return component

    def product(self, components: Sequence[ComponentRun]) -> Estimate:
        """A component with no estimate enters by its certain bounds."""
        return Estimate(
            *map(math.fsum, zip(*(self.estimates.get(component, component.bounds) for component in components)))
        )
