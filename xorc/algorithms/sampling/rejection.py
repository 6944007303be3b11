"""Rejection sampling (von Neumann): draw from a proposal until there are enough hits. Each hit is an exact sample."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol, runtime_checkable

from xorc import gf2
from xorc.algorithms.proposals.monte_carlo import NaiveMonteCarlo
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.columns import Columns, Row, Sampler, columns_of, row_of, rows_of
from xorc.algorithms.sampling.completion import Completion
from xorc.formula import Formula
from xorc.sat import Meter, Model


@runtime_checkable
class DrawingProposal(Protocol):
    """`draws` yields each model by its weight, on the counted variables. The hits come in the order drawn."""

    chunk: int
    left_out_bits: float

    def draws(self, size: int, seed: int, meter: Meter) -> list[Model]: ...


class RejectionSampler(NamedTuple):
    """`rows` makes at most `chunk` tries. `chance` is a guess at that of a hit, which only sets how many it makes."""

    rows: Callable[[int, int, Meter], list[Row]]
    variables: Sequence[int]
    chunk: int
    chance: float

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        rows: list[Row] = []
        tries = 0
        while (lacking := size - len(rows)) > 0:
            meter.seconds_left()
            tries_per_hit = (tries + 1 / self.chance) / (len(rows) + 1)
            wanted = lacking + math.sqrt(lacking * (1 - self.chance))  # a deviation more, to spare most second rounds
            chunk = math.ceil(min(wanted * tries_per_hit, self.chunk))
            rows += self.rows(chunk, rng.getrandbits(128), meter)[:lacking]
            tries += chunk
        return columns_of(rows, self.variables)


def rejection_sampler(proposal: NaiveMonteCarlo | DrawingProposal, residual: Residual, chance: float) -> Sampler:
    if not isinstance(proposal, NaiveMonteCarlo):
        counted = residual.formula.counted
        return RejectionSampler(partial(_rows_of_draws, proposal, counted), counted, proposal.chunk, chance)
    formula = proposal.residual.formula
    tossed = sorted(formula.mentioned.intersection(formula.counted))
    hits = RejectionSampler(partial(_rows_of_monte_carlo, proposal, tossed), tossed, proposal.chunk, chance)
    return hits if formula.counted == residual.formula.counted else _Decoding(hits, formula)


def _rows_of_draws(proposal: DrawingProposal, counted: Sequence[int], size: int, seed: int, meter: Meter) -> list[Row]:
    models = proposal.draws(size, seed, meter)
    if models and list(map(abs, models[0])) != list(counted):
        raise RuntimeError("a proposal drew other variables than the counted ones")
    return list(map(row_of, models))


def _rows_of_monte_carlo(
    proposal: NaiveMonteCarlo, tossed: Sequence[int], size: int, seed: int, meter: Meter
) -> list[Row]:
    hits, true = proposal.checked(size, seed, meter)
    return rows_of(map(true.__getitem__, tossed), size, gf2.ones(hits)) if hits else []


class _Decoding:
    """For a sampler of a log-encoded formula. It adds the literals of each group, which its digits determine."""

    def __init__(self, sampler: Sampler, log_encoded: Formula) -> None:
        self._sampler, self._completion = sampler, Completion(log_encoded)

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        return self._completion.models(self._sampler.draw(size, rng, meter), size)
