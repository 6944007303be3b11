"""The proposal of weighted mini-buckets (Liu, Fisher and Ihler), here for rejection and not importance sampling.

A draw goes from the last variable eliminated to the first. At each, the two values get the product of the conditionals
of its mini-buckets. By Hölder's inequality those add up to at most 1, and with the chance that is left the draw is
rejected. So each model is drawn with probability its weight over the bound.
"""

import math
from functools import cached_property

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.plan import EliminationPlan
from xorc.algorithms.buckets.weighted import BucketBound
from xorc.algorithms.proposals.checker import Checker, Survey
from xorc.algorithms.proposals.particles import DrawStep, Particles, resampled, steps_of
from xorc.algorithms.proposals.propagation import SampleBits
from xorc.algorithms.residual import MOST_ENTRIES
from xorc.formula import Formula
from xorc.sat import HARD_CONFLICTS, Meter
from xorc.theory.bets import Odds

SURVEY_PARTICLES = 512
"""The particles of a survey."""

_LEAST_CHANCE = 1e-290
_BLUR_PER_STEP = 2.0**-51
"""A random float has 53 bits, so each of a step's two thresholds may be off by that much."""


class BucketProposal:
    """If the tables hold only some clauses, samples are checked against the `whole` formula, which has them all."""

    def __init__(
        self, formula: Formula, plan: EliminationPlan, bound: BucketBound, meter: Meter, whole: Formula | None = None
    ) -> None:
        # Without a split among the hidden variables, a sample that is not rejected satisfies the tables' clauses.
        checked = whole or (formula if any(minis[1:] for minis in plan.buckets[: plan.hidden]) else None)
        self._checker = Checker(checked) if checked else None
        self._kept = checked.variables if checked else 0
        self._formula, self._buckets, self._bound = formula, plan.buckets[plan.hidden :], bound
        # Only a split bucket rejects. So unless the values are needed, variables that none depends on are left out.
        needed = [minis for minis in self._buckets if checked or minis[0] in plan.loose]
        self._steps = steps_of(needed, bound)
        meter.spend(sum(prices.ENTRY_WORK * (mini.size + 1_200) for minis in needed for mini in minis))
        self.left_out_bits = bound.outside_bits
        outside = math.exp2(bound.outside_bits - bound.bits)
        self.odds = Odds(bound.bits, bound.slack_bits, _BLUR_PER_STEP * len(self._steps) + outside)
        self.chunk = max(MOST_ENTRIES // max(len(self._steps), 512), 256)

    def hits(self, size: int, seed: int, meter: Meter) -> int:
        return self._checked(self.proposals(size, seed, meter), meter).alive.bit_count()

    def checked(self, size: int, seed: int, meter: Meter) -> SampleBits:
        samples = self._descend(self._all_steps, self._kept or self._formula.variables, size, seed, meter)
        return self._checked(samples, meter)

    def proposals(self, size: int, seed: int, meter: Meter) -> SampleBits:
        """The samples before they are checked."""
        return self._descend(self._steps, self._kept, size, seed, meter)

    def _checked(self, samples: SampleBits, meter: Meter) -> SampleBits:
        if self._checker and samples.alive:
            return samples._replace(alive=self._checker.models(samples, meter))
        return samples

    @cached_property
    def _all_steps(self) -> list[DrawStep]:
        return self._steps if self._checker else steps_of(self._buckets, self._bound)

    def _descend(self, steps: list[DrawStep], kept: int, size: int, seed: int, meter: Meter) -> SampleBits:
        """The samples that no bucket rejects are alive, with their values on the variables up to `kept`."""
        rng, particles, alive = np.random.default_rng(seed), Particles(size), np.ones(size, np.bool_)
        for step in steps:
            draws = rng.random(particles.size)
            meter.spend(_work(step, particles.size))
            if len(step.factors) == 1:
                particles.draw(step, draws, step.variable <= kept)
            else:
                rows, false, true = particles.chances(step)
                particles.assign(step, rows, draws < true, step.variable <= kept)
                alive &= draws < true + false
                if (left := np.count_nonzero(alive)) == 0:
                    return SampleBits(0, {})
                if 2 * left < particles.size:
                    particles.keep(np.flatnonzero(alive))
                    alive = np.ones(left, np.bool_)
        return particles.samples(alive)

    def survey(self, seed: int, meter: Meter) -> Survey:
        """Weigh samples instead of rejecting them, and replace the light by copies of the heavy.

        That estimates the chance of a hit without bias, however small it is (Del Moral's particle filter).
        """
        size = SURVEY_PARTICLES
        rng, particles, weights = np.random.default_rng(seed), Particles(size), np.ones(size)
        chance, work = 1.0, 0.0
        for step in self._steps:
            rows, false, true = particles.chances(step)
            particles.assign(step, rows, rng.random(size) * (false + true) < true, step.variable <= self._kept)
            meter.spend(2 * _work(step, size))
            work += _work(step, min(1.5 * chance, 1) * self.chunk) / self.chunk
            if len(step.factors) > 1:
                weights *= false + true
                chance *= (mean := float(weights.mean()))
                if chance < _LEAST_CHANCE:
                    return Survey(0.0, work)
                weights /= mean
                if np.vdot(weights, weights) > 2 * size:
                    particles.keep(resampled(weights, rng))
                    weights = np.ones(size)
        if not self._checker:
            return Survey(chance, work + prices.BIT_WORK)
        particles.keep(rng.permutation(resampled(weights, rng)))
        check = self._checker.survey(particles.samples(np.ones(size, np.bool_)), size, HARD_CONFLICTS // 8, meter)
        return check._replace(chance=chance * check.chance, work=work + chance * check.work)


def _work(step: DrawStep, size: float) -> float:
    return (len(step.factors) + 1) * (prices.ARRAY_WORK + prices.ENTRY_WORK * size)
