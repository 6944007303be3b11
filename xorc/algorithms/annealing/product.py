"""Anneal each component of a formula by itself, and multiply the estimates. That varies less than one joint run."""

from random import Random

from xorc.algorithms.annealing.formula import Landscapes
from xorc.algorithms.annealing.population import REPLICAS, Annealer
from xorc.records import NamedTuple
from xorc.sat import Meter

LEAST_STEPS = 40


class ProductAnnealer:
    def __init__(self, landscapes: Landscapes) -> None:
        self.bits, self.annealers = landscapes.bits, list(map(Annealer, landscapes.each))
        self.draws_per_step = 2 * REPLICAS * sum(each.options for each in self.annealers)

    def survey(self, rng: Random, meter: Meter) -> float:
        """Choose the temperatures. Returns the highest energy that a component was left with."""
        return max((each.survey(rng.getrandbits(64), meter) for each in self.annealers), default=0.0)

    def trial(self, work: float, seed: int) -> "AnnealingRun":
        sweep_work = sum(each.sweep_work for each in self.annealers)
        return AnnealingRun(max(round(work / sweep_work), LEAST_STEPS) if sweep_work else 1, seed)


class AnnealingRun(NamedTuple):
    steps: int
    seed: int

    def run(self, subject: ProductAnnealer, meter: Meter) -> float:
        rng = Random(self.seed)
        return subject.bits + sum(each.run(self.steps, rng.getrandbits(64), meter) for each in subject.annealers)
