"""Variables that no constraint mentions. Each is drawn by itself, according to its weights."""

import random
from collections.abc import Sequence

from xorc.algorithms.proposals.monte_carlo import biased_bits
from xorc.algorithms.sampling.columns import Columns
from xorc.arithmetic.weights import Weights
from xorc.records import NamedTuple
from xorc.sat import Meter


class FreeVariables(NamedTuple):
    variables: Sequence[int]
    weights: Weights

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        everyone, weights = (1 << size) - 1, self.weights
        return {
            variable: turning_true(everyone, *weights[variable], rng) if variable in weights else rng.getrandbits(size)
            for variable in self.variables
        }


def turning_true(samples: int, false: int, true: int, rng: random.Random) -> int:
    """Keep each of the samples with probability exactly true / (false + true)."""
    return samples & biased_bits(true, false + true, samples.bit_length(), rng) if false else samples
