"""The log encoding of at-most-one groups (Walsh): number the true literal of k in log k new variables.

Ours finds the groups by unit propagation, keeps their literals, and only counts the new variables in their stead.
Each model gets exactly one number for each group, so the count stays, while hashes and cubes shrink.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xorc import prices
from xorc.algorithms.residual import Residual
from xorc.formula import Clauses
from xorc.records import replace
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.sat.portfolio import is_large
from xorc.transforms.reduce.at_most_one import Exclusions, at_most_one_groups

LEAST_SAVING = 0.2
"""Numbering the options must save this share of the counted variables."""
PROBED_LITERALS = 10
"""The search for groups may propagate so many literals for each one in the formula."""

_LEAST_GROUP = 3
"""With "none of them", two options still need two digits."""


def log_encoded(residual: Residual, meter: Meter) -> Residual:
    """The formula itself, unless the encoding saves a fair share of its counted variables."""
    formula = residual.formula
    if is_large(formula):
        return residual
    solver = PlainSolver(formula.variables, formula.clauses.shared, meter)
    variables = set(formula.counted).difference(residual.weights)
    exclusions = _exclusions(solver, variables, PROBED_LITERALS * len(formula.clauses.flat))
    meter.spend(prices.PASS_WORK * sum(map(len, exclusions.values())))
    groups = list(at_most_one_groups(exclusions, _LEAST_GROUP))
    saved = sum(len(group) - len(group).bit_length() for group in groups)
    return _numbered(residual, groups) if saved > LEAST_SAVING * len(formula.counted) else residual


def _exclusions(solver: PlainSolver, variables: set[int], budget: int) -> Exclusions:
    """By unit propagation, which sees through the usual encodings of "at most one". Options are seldom negative."""
    order = sorted(variables)
    order += [-variable for variable in order]
    literals, exclusions = set(order), defaultdict(set)
    for literal in order:
        implied = solver.implied([literal]) or ()
        for other in literals.intersection(implied):
            if abs(other) != abs(literal):
                exclusions[literal].add(-other)
                exclusions[-other].add(literal)
        if (budget := budget - len(implied)) < 0:
            break
    return exclusions


def _numbered(residual: Residual, groups: Sequence[Sequence[int]]) -> Residual:
    formula, top = residual.formula, residual.formula.variables
    clauses: list[list[int]] = []
    for group in groups:
        digits = range(top + 1, top + 1 + len(group).bit_length())
        clauses += _numbering(group, digits)
        top = digits[-1]
    options = {abs(literal) for group in groups for literal in group}
    counted = (*sorted(set(formula.counted) - options), *range(formula.variables + 1, top + 1))
    clauses_now = formula.clauses + Clauses.of(clauses)
    numbered = replace(formula, variables=top, clauses=clauses_now, projection=counted, distance=None)
    return Residual(numbered, residual.weights, tuple(sorted(options.union(residual.determined))))


def _numbering(group: Sequence[int], digits: range) -> Iterator[list[int]]:
    """The digits, lowest first, spell the place of the true literal, from 1; or 0 if none is true."""
    for place, literal in enumerate(group, 1):
        spelling = [digit if place >> at & 1 else -digit for at, digit in enumerate(digits)]
        yield from ([-literal, each] for each in spelling)
        yield [literal, *(-each for each in spelling)]
    for at, digit in enumerate(digits):
        yield [-digit, *(literal for place, literal in enumerate(group, 1) if place >> at & 1)]
