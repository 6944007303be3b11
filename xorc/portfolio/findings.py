"""All that a method can tell the portfolio. `State.apply` is the only code that acts on these.

Counts are those of the residual formula, and `bits` are their logarithms.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from xorc.records import NamedTuple

if TYPE_CHECKING:
    from xorc.algorithms.decomposition import Decomposition
    from xorc.algorithms.enumeration import Enumerator
    from xorc.portfolio.costs import Costs, Offer
    from xorc.theory.bets import Reading
    from xorc.theory.cell_plan import CellPlan
    from xorc.theory.pooling import EstimatorRun
    from xorc.theory.product import Estimate, ProductBet

Fact = Literal["few models", "heaviest first", "divided", "delegated", "hard to anneal"]
"""In turn: hashing would list every model anyway; the heaviest models are being listed first; the components are being
estimated one by one; tididi-cnf has been given the formula; and annealing does poorly on it."""

# What is certain


class Simplified(NamedTuple):
    """The same count in another form. If the residual formula has changed, all methods start afresh on it."""

    decomposition: Decomposition


class Counted(NamedTuple):
    """The exact count, and the enumeration that gave it, if one did."""

    total: int
    enumerator: Enumerator | None = None


class Bounded(NamedTuple):
    """Models that weigh `seen` together exist, and the count is at most 2^most_bits."""

    seen: int = 0
    most_bits: float | None = None


class Pinned(NamedTuple):
    """The count is within a factor 2^slack of 2^bits."""

    bits: float
    slack: float


# The outcomes of bets. Each names the bet that `Bets` opened before the method looked.


class Estimated(NamedTuple):
    """An estimate whose mean is at most the count."""

    ticket: int
    bits: float


class CellRead(NamedTuple):
    plan: CellPlan
    reading: Reading
    is_done: bool


class BatchDrawn(NamedTuple):
    """For the batch that has been open the longest."""

    hits: int


class ProductRead(NamedTuple):
    bet: ProductBet
    estimate: Estimate
    is_done: bool


# What only steers. No bound rests on it.


class Guessed(NamedTuple):
    """A rough estimate. Those from one `source` are averaged by their weights."""

    source: str
    bits: float
    weight: float = 1.0


class Located(NamedTuple):
    """A guess that is good to about a bit, in place of all earlier ones. `error` is its variance over its square."""

    bits: float
    error: float = 1.0
    is_final: bool = False
    """Whether it also replaces what cells and batches have found."""


class Offered(NamedTuple):
    """A proposal for rejection sampling, in place of any earlier one of that name."""

    name: str
    offer: Offer


class Noted(NamedTuple):
    """A fact about the residual formula, by which other methods judge whether they apply."""

    fact: Fact


# What goes to the caller


class Reported(NamedTuple):
    """Fields of the result, or a `warning`. Counts among them are those of the whole formula."""

    fields: Mapping[str, Any]


class Finished(NamedTuple):
    """The goal is met. What the `outcome` is, only the goal knows."""

    outcome: object


Finding: TypeAlias = (
    "Simplified | Counted | Bounded | Pinned | Estimated | CellRead | BatchDrawn | ProductRead | Guessed | Located"
    " | Offered | Noted | Reported | Finished | Costs | EstimatorRun"
)
