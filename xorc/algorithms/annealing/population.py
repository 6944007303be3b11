"""Population annealing (Hukushima and Iba): sequential Monte Carlo (Del Moral, Doucet and Jasra) over temperatures.

Replicas start as independent draws by weight. As the temperature falls they are reweighted, resampled and moved. The
product of the mean weights, times the share that end with energy 0, has the count as its mean however badly they mix.
Ours moves whole at-most-one groups at once, and fixes the temperatures of a run by an earlier, adaptive one.
"""

import math
from collections import defaultdict

import numpy as np

from xorc import prices
from xorc.algorithms.annealing.landscape import PARITY, Landscape
from xorc.algorithms.annealing.sweep import sweep
from xorc.algorithms.proposals.particles import resampled
from xorc.sat import Meter
from xorc.theory.powers import LN2, log_sum

REPLICAS = 256
COLDEST = 12.0
"""The inverse temperature at which a run ends, beyond the logarithm of the largest ratio of weights in a site."""


class Annealer:
    """The arrays that `sweep` needs for one landscape, and the temperatures for it."""

    def __init__(self, landscape: Landscape) -> None:
        sites, constraints = landscape
        options = [literal for site in sites for literal, _ in site]
        uses, true, self._energy = defaultdict(list), [0] * len(constraints), 0
        of_sites = set(options)
        for at, (literals, least, most) in enumerate(constraints):
            for literal in literals:  # with no option taken, the negation of each is true
                is_negated = literal not in of_sites
                true[at] += is_negated
                bounds = (PARITY, 0) if least == PARITY else (least + is_negated, most + is_negated)
                uses[-literal if is_negated else literal].append((at, -1 if is_negated else 1, *bounds))
            self._energy += 1 - true[at] % 2 if least == PARITY else max(least - true[at], true[at] - most, 0)
        tops = [max(log for _, log in site) for site in sites]
        self._tables = (
            np.cumsum([0, *map(len, sites)]),
            np.cumsum([0, *(len(uses[each]) for each in options)]),
            np.array([use for each in options for use in uses[each]], np.int32).reshape(-1, 4),
            np.exp([log - top for site, top in zip(sites, tops) for _, log in site]),
        )
        self._true = np.array(true, np.int8 if all(len(each.literals) < 127 for each in constraints) else np.int16)
        self._costs = np.arange(2 * max(map(len, uses.values())) + 1)
        self._hot_log = math.fsum(log_sum([log for _, log in site]) for site in sites)
        self._coldest = COLDEST + max(top - log for site, top in zip(sites, tops) for _, log in site)
        self.options = len(options)
        self.sweep_work = prices.TABLE_WORK + prices.SWEEP_OPTION_WORK * self.options
        self.sweep_work += prices.SWEEP_USE_WORK * len(self._tables[2])
        self._betas, self._lengths = np.array([0, self._coldest]), np.array([0.0, 1.0])

    def survey(self, seed: int, meter: Meter) -> float:
        """Choose the temperatures of later runs, by a short one. Returns the lowest energy that it reached."""
        betas, deviations = self._coldest * np.linspace(0, 1, 41) ** 2, []
        population = _Population(self, seed)
        for beta in betas[1:]:
            population.cool_to(beta)
            deviations.append(population.energy.std())
        meter.spend(self.sweep_work * len(betas))
        # Even steps in the energy's deviation lose even shares of the replicas. Cold ones mix slowly, so they get more.
        density = (np.array(deviations) + 0.1) * (1 + 6 * np.minimum(betas[1:] / 4, 1) ** 2)
        self._betas, self._lengths = betas, np.cumsum([0, *density * np.diff(betas)])
        return float(population.energy.min())

    def run(self, steps: int, seed: int, meter: Meter) -> float:
        """The estimate in bits."""
        population = _Population(self, seed)
        for beta in np.interp(np.linspace(0, self._lengths[-1], steps + 1)[1:], self._lengths, self._betas):
            population.cool_to(beta)
            meter.seconds_left()
        meter.spend(self.sweep_work * steps)
        logs = population.logs[population.energy == 0]
        return (self._hot_log + float(np.logaddexp.reduce(logs)) - math.log(REPLICAS)) / LN2


class _Population:
    """`logs` has the logarithm of each replica's weight."""

    def __init__(self, annealer: Annealer, seed: int) -> None:
        self._annealer, self._rng, self._beta = annealer, np.random.default_rng(seed), 0.0
        self._chosen = np.full((len(annealer._tables[0]) - 1, REPLICAS), -1, np.int16)
        self._true = np.repeat(annealer._true[:, None], REPLICAS, axis=1)
        self._seeds = self._rng.integers(1, 1 << 64, (2, REPLICAS), np.uint64)
        self.energy, self.logs = np.full(REPLICAS, annealer._energy, np.int32), np.zeros(REPLICAS)
        self._sweep()

    def cool_to(self, beta: float) -> None:
        self.logs -= (beta - self._beta) * self.energy
        self._beta, weights = beta, np.exp(self.logs - (top := self.logs.max()))
        if (total := weights.sum()) ** 2 < 0.8 * REPLICAS * np.vdot(weights, weights):
            kept = resampled(weights, self._rng)
            self._chosen, self._true = self._chosen.take(kept, axis=1), self._true.take(kept, axis=1)
            self.energy, self.logs = self.energy[kept], np.full(REPLICAS, top + math.log(total / REPLICAS))
        self._sweep()

    def _sweep(self) -> None:
        boltzmann = np.exp(-self._beta * self._annealer._costs)
        sweep(*self._annealer._tables, boltzmann, self._chosen, self._true, self.energy, self._seeds)
