"""What a method may read, and the one way in for its bets. Only type checkers load this file.

Every member is a property with no setter, and holds a value that is itself read-only. So mypy refuses any write.
"""

from __future__ import annotations

from collections.abc import Mapping, Set
from typing import Protocol

from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.proposals.proposal import Proposal
from xorc.algorithms.residual import Residual
from xorc.portfolio.costs import Costs, Offer
from xorc.portfolio.findings import Fact
from xorc.portfolio.strategy import Strategy
from xorc.theory.bets import Odds
from xorc.theory.cell_plan import CellPlan, Need, Space
from xorc.theory.product import ProductBet


class Bets(Protocol):
    """A method opens a bet before it looks, and then yields the outcome as a finding. A bet with none is lost."""

    def open_estimate(self, main_stake: float | None = None) -> int: ...
    def open_cell(self, space: Space, least_size: float = 0.0) -> CellPlan: ...
    def open_batch(self, odds: Odds, size: int) -> None: ...
    def open_product(self) -> ProductBet: ...


class SequenceView(Protocol):
    """The confidence sequence of the residual formula's count. `ConfidenceSequence` explains each member."""

    @property
    def seen(self) -> int: ...
    @property
    def most(self) -> int: ...
    @property
    def found(self) -> float: ...
    @property
    def lower_bits(self) -> float: ...
    @property
    def hits_needed(self) -> float: ...
    @property
    def hits_left(self) -> float: ...
    @property
    def need(self) -> Need: ...
    @property
    def is_cell_open(self) -> bool: ...
    @property
    def wants_cell(self) -> bool: ...

    def interval(self) -> tuple[int, int]: ...
    def estimate(self) -> int | None: ...
    def estimates_left(self, variance: float) -> tuple[float, float]: ...


class EstimationView(Protocol):
    """What is known of the residual formula's count. `Estimation` explains each member."""

    @property
    def sequence(self) -> SequenceView: ...
    @property
    def costs(self) -> Costs: ...
    @property
    def offers(self) -> Mapping[str, Offer]: ...
    @property
    def has_model(self) -> bool: ...
    @property
    def guess_bits(self) -> float: ...
    @property
    def guess_error(self) -> float: ...
    @property
    def is_guessed(self) -> bool: ...
    @property
    def is_located(self) -> bool: ...
    @property
    def is_trusted(self) -> bool: ...
    @property
    def is_rough(self) -> bool: ...
    @property
    def has_cell(self) -> bool: ...
    @property
    def log_encoded(self) -> Residual: ...
    @property
    def hashed(self) -> UnweightedFormula: ...
    @property
    def cells_price(self) -> float: ...

    def draws_per_hit(self, proposal: Proposal) -> float: ...


class Goal(Protocol):
    """What a portfolio is asked for: when that is met, and what each route to it would cost."""

    @property
    def needs_models(self) -> bool:
        """Whether it wants a way to draw models, and not their number."""

    @property
    def is_parallel(self) -> bool:
        """Whether its work can be shared among the jobs."""

    def is_met(self, view: View) -> bool:
        """Without any method having said so."""

    def draws_left(self, view: View, proposal: Proposal) -> float:
        """To meet it by rejection sampling."""

    def hashing_factor(self, view: View) -> float:
        """To meet it by hashing costs so many times as much as the cells that are bet on."""

    def enumeration_price(self, view: View, found: int) -> float:
        """To meet it by enumerating more models than a count would."""


class View(Protocol):
    """The state of a run. `State` explains each member."""

    @property
    def goal(self) -> Goal: ...
    @property
    def strategy(self) -> Strategy: ...
    @property
    def whole(self) -> Residual: ...
    @property
    def decomposition(self) -> Decomposition: ...
    @property
    def residual(self) -> Residual: ...
    @property
    def facts(self) -> Set[Fact]: ...
    @property
    def estimation(self) -> EstimationView: ...
    @property
    def price(self) -> float: ...

    def sampling_price(self, offer: Offer) -> float: ...
    def hashing_price(self, cells_work: float | None = None) -> float: ...
