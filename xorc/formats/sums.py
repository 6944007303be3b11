"""Bounds on a weighted sum of literals.

A small sum becomes a decision diagram, and any other a network of adders with a comparator, whose size is linear in
the digits of the coefficients. Eén and Sörensson describe both, in "Translating Pseudo-Boolean Constraints into SAT".
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from math import gcd

from xorc.formats.builder import FALSE, TRUE, FormulaBuilder

Addend = tuple[int, int]
"""A coefficient and its literal."""

MOST_IN_PAIRS = 31
"""An at-most-one constraint on more literals gets the ladder encoding, which is linear."""
MOST_NODES = 200
"""Solvers propagate better through a diagram, but a larger one is too wide for tables, and counts more slowly."""


def require_sum(builder: FormulaBuilder, addends: Iterable[Addend], low: int | None, high: int | None) -> None:
    """None is no bound. Bounds that say "at least one" or "at most one" need no arithmetic."""
    terms, least, most = _normalised(addends, low, high)
    total = sum(coefficient for coefficient, _ in terms)
    if least <= most:
        if _require_simply(builder, terms, most):
            most = total
        if _require_simply(builder, [(coefficient, -literal) for coefficient, literal in terms], total - least):
            least = 0
    builder.add([sum_within(builder, terms, least, most)])


def sum_within(builder: FormulaBuilder, addends: Iterable[Addend], low: int | None, high: int | None) -> int:
    """A literal that is true if the sum lies within the bounds."""
    terms, least, most = _normalised(addends, low, high)
    if least > most:
        return FALSE
    if (root := _diagram(builder, terms, least, most)) is not None:
        return root
    builder.check_room(3 * sum(coefficient.bit_count() for coefficient, _ in terms))
    bits = _added(builder, terms)
    exceeds = _at_least(builder, bits, most + 1) if most < sum(coefficient for coefficient, _ in terms) else FALSE
    return builder.all_of([_at_least(builder, bits, least), -exceeds])


def require_at_most_one(builder: FormulaBuilder, literals: Sequence[int]) -> None:
    if len(literals) <= MOST_IN_PAIRS:
        for one, other in combinations(literals, 2):
            builder.add([-one, -other])
        return
    earlier = FALSE
    for literal in literals:
        builder.add([-earlier, -literal])
        earlier = builder.any_of([earlier, literal])


def _normalised(addends: Iterable[Addend], low: int | None, high: int | None) -> tuple[list[Addend], int, int]:
    """Positive coefficients with no common factor, in falling order and one for each variable, and both bounds."""
    merged, constant = Counter[int](), 0
    for coefficient, literal in addends:
        merged[abs(literal)] += coefficient if literal > 0 else -coefficient
        constant += coefficient if literal < 0 else 0
    constant += sum(each for each in merged.values() if each < 0)
    factor = gcd(*merged.values()) or 1
    terms = [(abs(each) // factor, variable if each > 0 else -variable) for variable, each in merged.items() if each]
    total = sum(coefficient for coefficient, _ in terms)
    least = 0 if low is None else max(-((constant - low) // factor), 0)
    most = total if high is None else min((high - constant) // factor, total)
    return sorted(terms, key=lambda term: -term[0]), least, most


def _require_simply(builder: FormulaBuilder, terms: list[Addend], most: int) -> bool:
    """Require an upper bound if, apart from literals that exceed it alone, it allows all but one or at most one."""
    fitting = [term for term in terms if term[0] <= most]
    total = sum(coefficient for coefficient, _ in fitting)
    if total > most:
        if total - fitting[-1][0] <= most:
            builder.add([-literal for _, literal in fitting])
        elif fitting[-1][0] + fitting[-2][0] > most:
            require_at_most_one(builder, [literal for _, literal in fitting])
        else:
            return False
    for _, literal in terms[: len(terms) - len(fitting)]:
        builder.add([-literal])
    return True


def _diagram(builder: FormulaBuilder, terms: list[Addend], least: int, most: int) -> int | None:
    """A node is a partial sum that leaves the outcome open. None if there are more of them than MOST_NODES."""

    def outcome(partial: int, rest: int) -> int | None:
        if partial > most or partial + rest < least:
            return FALSE
        return TRUE if least <= partial and partial + rest <= most else None

    layers, budget, reached, rest = [], MOST_NODES, {0}, sum(coefficient for coefficient, _ in terms)
    for coefficient, _ in terms:
        layers.append(layer := sorted(partial for partial in reached if not outcome(partial, rest)))
        if (budget := budget - len(layer)) < 0:
            return None
        reached, rest = {*layer, *(partial + coefficient for partial in layer)}, rest - coefficient
    nodes: dict[int, int] = {}
    for (coefficient, literal), layer in zip(reversed(terms), reversed(layers)):
        below, nodes = nodes, {}
        for partial in layer:
            then, otherwise = (outcome(each, rest) or below[each] for each in (partial + coefficient, partial))
            nodes[partial] = builder.ite(literal, then, otherwise)
        rest += coefficient
    return outcome(0, rest) or nodes[0]


def _added(builder: FormulaBuilder, terms: list[Addend]) -> list[int]:
    """The bits of the sum, from the lowest.

    Each term joins a running sum with at most two bits in a column. That is narrower than a tree of adders, so a
    cardinality constraint on hundreds of literals can still be counted by elimination.
    """
    columns: list[list[int]] = [[] for _ in range(sum(coefficient for coefficient, _ in terms).bit_length() + 1)]

    def put(at: int, bit: int) -> None:
        while len(columns[at]) == 2:
            one, other = columns[at]
            differ = builder.xor(one, other)
            columns[at] = [builder.xor(differ, bit)]
            at, bit = at + 1, builder.ite(differ, bit, one)
        columns[at].append(bit)

    for coefficient, literal in terms:
        for at, digit in enumerate(reversed(f"{coefficient:b}")):
            if digit == "1":
                put(at, literal)
    for at in range(len(columns) - 1):
        if len(columns[at]) != 1:
            put(at, FALSE)
    return [column[0] for column in columns[:-1]]


def _at_least(builder: FormulaBuilder, bits: list[int], bound: int) -> int:
    holds = TRUE
    for at, bit in enumerate(bits):
        holds = builder.all_of([bit, holds]) if bound >> at & 1 else builder.any_of([bit, holds])
    return holds
