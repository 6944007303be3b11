"""A formula as an energy landscape: sites that each take one option, and constraints that each cost their violation.

Binary clauses are covered by cliques. A disjoint set of those become sites with several options, and so always hold.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from xorc import prices
from xorc.arithmetic.weights import Weights
from xorc.formula import Xor
from xorc.records import NamedTuple
from xorc.sat import Meter

PARITY = -1
"""In place of a constraint's least number of true literals: that number must be odd."""


class Constraint(NamedTuple):
    """From `least` to `most` of the literals are true. It costs 1 for each that is lacking or too many."""

    literals: Sequence[int]
    least: int
    most: int


class Landscape(NamedTuple):
    """An option of a site is a literal, or 0 for none of the site's literals, with the logarithm of its weight.

    Each variable is in one site. The states of energy 0 are the models, with their weights.
    """

    sites: list[list[tuple[int, float]]]
    constraints: list[Constraint]


def landscape_of(clauses: Sequence[Sequence[int]], xors: Sequence[Xor], weights: Weights, meter: Meter) -> Landscape:
    """For clauses of two literals or more, none of which holds a variable twice."""
    sites, constraints, placed = [], [], set[int]()
    # Groups with a true literal go first: a site can change its option in one move, where flips would take two.
    for constraint in sorted(_constraints(clauses, meter), key=lambda each: (-each.least, -len(each.literals))):
        literals, least, most = constraint
        if most == 1 and placed.isdisjoint(map(abs, literals)):
            placed.update(map(abs, literals))
            sites.append(_site(literals, weights, may_be_empty=not least))
        else:
            constraints.append(constraint)
    constraints += (Constraint([first if odd else -first, *rest], PARITY, 0) for (first, *rest), odd in xors)
    others = {abs(literal) for each in constraints for literal in each.literals} - placed
    return Landscape(
        sites + [_site([variable], weights, may_be_empty=True) for variable in sorted(others)], constraints
    )


def _site(literals: Sequence[int], weights: Weights, may_be_empty: bool) -> list[tuple[int, float]]:
    def log_weight(literal: int) -> float:
        return math.log(weights[abs(literal)][literal > 0]) if abs(literal) in weights else 0.0

    none = math.fsum(log_weight(-literal) for literal in literals)
    options = [(literal, none - log_weight(-literal) + log_weight(literal)) for literal in literals]
    return options + [(0, none)] * may_be_empty


def _constraints(clauses: Sequence[Sequence[int]], meter: Meter) -> Iterator[Constraint]:
    rivals: dict[int, set[int]] = defaultdict(set)
    for one, other in (clause for clause in clauses if len(clause) == 2):
        rivals[-one].add(-other)
        rivals[-other].add(-one)
    meter.spend(prices.SIMPLIFY_WORK * sum(map(len, clauses)))
    uncovered = {literal: others.copy() for literal, others in rivals.items()}

    def covering(clique: Sequence[int], least: int) -> Constraint:
        for literal in clique:
            uncovered[literal].difference_update(clique)
        return Constraint(clique, least, 1)

    for clause in clauses:
        if all(len(rivals.get(each, set()).intersection(clause)) == len(clause) - 1 for each in clause):
            if len(clause) == 2:  # its own edge is covered too
                uncovered[-clause[0]].discard(-clause[1])
                uncovered[-clause[1]].discard(-clause[0])
            yield covering(clause, 1)
        elif len(clause) > 2:
            yield Constraint(clause, 1, len(clause))
    for literal, left in uncovered.items():
        while left:
            yield covering(_clique([literal], left.copy(), rivals), 0)


def _clique(members: list[int], candidates: set[int], rivals: dict[int, set[int]]) -> list[int]:
    """Greedy: of a few candidates, take the one that leaves the most others."""
    while candidates:
        members.append(best := max(sorted(candidates)[:8], key=lambda each: len(rivals[each] & candidates)))
        candidates &= rivals[best]
    return members
