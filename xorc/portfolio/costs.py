"""Every price that a run learns about its residual formula. `xorc.prices` has those that are known beforehand."""

from __future__ import annotations

import math

from xorc import prices
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.residual import Residual
from xorc.records import NamedTuple
from xorc.sat import Meter

POLISH_SHARE = 0.06
"""This share of the work so far may go to a closer estimate than the tolerance asks for."""


def spare_work(meter: Meter) -> float:
    return POLISH_SHARE * (prices.START_WORK + meter.work)


class Offer(NamedTuple):
    """A proposal, and the work of drawing from it: `setup` for a batch, and `work` for each draw.

    A batch with no hit spoils the bets that follow. So one that `is_tried` has had a hit, or a fair chance of one.
    """

    proposal: Proposal
    work: float
    setup: float
    is_tried: bool


class Costs(NamedTuple):
    """In work. A method that has measured some yields a corrected copy."""

    literals: int
    weight_variables: int
    """About how many variables stand for the weights when the formula is hashed."""
    model_work: float = 0.0
    model_conflicts: float = 0.0
    """Both are to find one model with no hash."""
    least_hashing: float = 0.0
    """To finish by hashing, judged by the size of the hash alone."""
    refutation_work: float = 0.0
    """To show that a cell of one model has no other. For a larger cell it grows with the square root of the size."""
    invested: float = 0.0
    """On enumeration, pilots and proposals, which a change of the residual formula would throw away."""

    @classmethod
    def of(cls, residual: Residual) -> Costs:
        variables = sum(max(pair).bit_length() - min(pair).bit_length() + 2 for pair in residual.weights.values())
        return cls(len(residual.formula.clauses.flat), variables)

    def inheriting(self, earlier: Costs) -> Costs:
        """A simplified formula is taken to be as hard for a solver as the one that it came from."""
        return self._replace(
            model_work=earlier.model_work,
            model_conflicts=earlier.model_conflicts,
            refutation_work=earlier.refutation_work,
        )

    def investing(self, work: float) -> Costs:
        return self._replace(invested=self.invested + work)

    def refuting_at_least(self, work: float) -> Costs:
        """By the work of a search that is easier than a cell: a pilot, or a short enumeration."""
        return self._replace(refutation_work=max(self.refutation_work, work))

    @property
    def cell_model_work(self) -> float:
        """For each model in an easy cell."""
        weights = self.weight_variables**2 / (self.weight_variables + prices.FEW_WEIGHT_VARIABLES)
        return prices.LEAST_MODEL_WORK + prices.XOR_CALL_WORK * self.literals + prices.WEIGHT_MODEL_WORK * weights

    def cell_price(self, models: float) -> float:
        return models * self.cell_model_work + math.sqrt(models) * self.refutation_work
