"""Rejection sampling (von Neumann): draw from a proposal until there are enough hits. Each hit is an exact sample."""

import math
import random
from collections.abc import Sequence

from xorc import gf2
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Columns, Row, Sampler, columns_of, rows_of
from xorc.algorithms.sampling.completion import Completion
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.sat import Meter


class RejectionSampler(NamedTuple):
    """`chance` is a guess at that of a hit, which only sets how many draws it makes at once."""

    proposal: Proposal
    variables: Sequence[int]
    chance: float

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        rows: list[Row] = []
        tries = 0
        while (lacking := size - len(rows)) > 0:
            meter.seconds_left()
            tries_per_hit = (tries + 1 / self.chance) / (len(rows) + 1)
            wanted = lacking + math.sqrt(lacking * (1 - self.chance))  # a deviation more, to spare most second rounds
            chunk = math.ceil(min(wanted * tries_per_hit, self.proposal.chunk))
            rows += self.hits(chunk, rng.getrandbits(128), meter)[:lacking]
            tries += chunk
        return columns_of(rows, self.variables)

    def hits(self, size: int, seed: int, meter: Meter) -> list[Row]:
        hits, true = self.proposal.checked(size, seed, meter)
        return rows_of(map(true.__getitem__, self.variables), size, gf2.ones(hits)) if hits else []


def rejection_sampler(proposal: Proposal, residual: Residual, chance: float) -> Sampler:
    if not isinstance(proposal, NaiveMonteCarlo):
        return RejectionSampler(proposal, residual.formula.counted, chance)
    formula = proposal.residual.formula
    hits = RejectionSampler(proposal, sorted(formula.mentioned.intersection(formula.counted)), chance)
    return hits if formula.counted == residual.formula.counted else _Decoding(hits, formula)


class _Decoding:
    """For a sampler of a log-encoded formula. It adds the literals of each group, which its digits determine."""

    def __init__(self, sampler: Sampler, log_encoded: Formula) -> None:
        self._sampler, self._completion = sampler, Completion(log_encoded)

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        return self._completion.models(self._sampler.draw(size, rng, meter), size)
