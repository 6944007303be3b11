"""Core-guided lower bounds on what every model costs in light literals, as in the MaxSAT algorithm PM2 and its kin.

That is due to Ansótegui, Bonet and Levy. Ours keeps the bound of each disjoint group, which a proposal can then use,
and goes on past the optimum to enumerate the models from the heaviest down.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from xorc import prices
from xorc.algorithms.residual import Residual
from xorc.arithmetic.weights import Weights, weighing_work, weight_of
from xorc.formula.tseitin import cut_xors
from xorc.records import NamedTuple
from xorc.sat import Meter
from xorc.sat.cardinality import Totalizer
from xorc.sat.plain import PlainSolver

LOPSIDED_BITS = 6
"""A literal is light if it weighs at least so many bits less than its negation."""

_MEDIAN_COST = 4
_MOST_COST = 16


class LiteralCosts(NamedTuple):
    """A light literal has a small whole cost, and weighs about `unit` times so many bits less than its negation."""

    by_literal: Mapping[int, int]
    unit: float

    @classmethod
    def of(cls, weights: Weights) -> LiteralCosts:
        bits = {
            variable if true < false else -variable: abs(math.log2(true) - math.log2(false))
            for variable, (false, true) in weights.items()
            if max(false, true) >> LOPSIDED_BITS >= min(false, true)
        }
        unit = sorted(bits.values())[len(bits) // 2] / _MEDIAN_COST if bits else 0.0
        costs = {literal: min(max(round(each / unit), 1), _MOST_COST) for literal, each in bits.items()}
        common = math.gcd(*costs.values())
        return cls({literal: cost // common for literal, cost in costs.items()}, unit * common)


class CostGroup(NamedTuple):
    """In every model, the true ones among these light literals cost at least `least`."""

    literals: tuple[int, ...]
    least: int = 0


def tree_work(groups: Sequence[CostGroup]) -> float:
    """The work to build the proposal of these groups, or to start a batch of draws from it."""
    return prices.TABLE_WORK * sum(len(group.literals) * (group.least + 3) for group in groups)


class CoreGuidedSearch:
    """Disjoint groups that hold all light literals. Their bounds are for the models that have not been `listed`.

    It asks for a model with each group at its bound. If there is none, the groups in the unsat core become one, with a
    higher bound. A new group is left out of the question until the others have a model, which keeps groups small.
    """

    def __init__(self, residual: Residual, costs: LiteralCosts, meter: Meter) -> None:
        self._residual, self._costs, self._meter = residual, costs, meter
        self._weighing = weighing_work(residual.weights)
        links, self._variables = cut_xors(residual.formula.xors, residual.formula.variables)
        self._solver = PlainSolver(self._variables, [*residual.formula.clauses.shared, *links], meter)
        self._asked = {-literal: CostGroup((literal,)) for literal in costs.by_literal}
        """By the assumption that holds the group at its lower bound."""
        self._waiting: list[CostGroup] = []
        self._full: list[CostGroup] = []
        self._totalizers: dict[tuple[int, ...], Totalizer] = {}
        self.listed = self.listed_weight = self.seen = 0
        """Models that weigh `seen` together have been found, and some of them listed."""
        self.is_tight = self.is_all = False
        """Whether the last call found a model with every group at its bound, and whether none is left at all."""

    @property
    def groups(self) -> list[CostGroup]:
        return [*self._full, *self._asked.values(), *self._waiting]

    def advance(self, conflicts: int) -> None:
        """One question to the solver, which raises Undecided after so many conflicts."""
        if self.is_tight:
            self._list()
        self._meter.spend(prices.PROPAGATION_WORK * (len(self._asked) + self._variables))
        if self._solver.solve(list(self._asked), conflicts):
            self.seen = max(self.seen, self.listed_weight + self._weight())
            self.is_tight = not self._waiting
            while self._waiting:
                self._ask(self._waiting.pop())
        elif blamed := [self._asked.pop(each) for each in self._solver.unsat_core() if each in self._asked]:
            excess = min(1 if group.least else self._costs.by_literal[group.literals[0]] for group in blamed)
            literals = tuple(literal for group in blamed for literal in group.literals)
            self._waiting.append(CostGroup(literals, sum(group.least for group in blamed) + excess))
        else:
            self.is_all = True

    def _weight(self) -> int:
        weights = self._residual.weights
        self._meter.spend(self._weighing)
        return weight_of(self._solver.model(list(weights)), weights)

    def _list(self) -> None:
        self.listed, self.listed_weight, self.is_tight = self.listed + 1, self.listed_weight + self._weight(), False
        self._solver.add_clause([-literal for literal in self._solver.model(self._residual.formula.counted)])

    def _ask(self, group: CostGroup) -> None:
        """Only the newest totalizer can be loosened, since its new variables must be the last."""
        repeated = [literal for literal in group.literals for _ in range(self._costs.by_literal[literal])]
        if group.least >= len(repeated):
            self._full.append(group)
            return
        if group.literals not in self._totalizers:
            self._totalizers = {group.literals: Totalizer(self._solver.add_clause, repeated, self._variables)}
        totalizer = self._totalizers[group.literals]
        before = totalizer.clauses
        (assumption,) = totalizer.at_most(group.least)
        self._meter.spend(2 * prices.PASS_WORK * (totalizer.clauses - before))
        self._asked[assumption], self._variables = group, totalizer.variables
