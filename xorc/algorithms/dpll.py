"""DPLL with component caching, as in Cachet (Sang, Bacchus, Beame, Kautz and Pitassi), for small formulas.

Ours learns no clauses, counts the smallest components by their truth tables, and takes pure hidden literals.
A clause is one integer: bit v for the literal v, and bit `width` + v for its negation.
"""

from collections.abc import Collection
from functools import reduce
from operator import or_

from xorc import gf2
from xorc.algorithms.truth_table import failing_rows
from xorc.arithmetic.products import product
from xorc.arithmetic.weights import Weights
from xorc.formula import Formula

TABLE_VARIABLES = 15
"""A component with at most so many variables is counted by its truth table."""
CACHED_CLAUSES = 3_000_000
"""The cache is emptied once its components have so many clauses, which take about 300 MB."""

HOPEFUL_DEPTH = 6
"""A search gives up after a quarter of its steps, unless it has backtracked to fewer decisions than this."""
_MAX_DEPTH = 200


class _SearchTooLong(Exception):
    pass


def count_by_dpll(formula: Formula, steps: int, weights: Weights | None = None) -> int | None:
    """The count of a formula with no XORs, or None if it needs more than `steps` visits to clauses."""
    return Dpll(formula, steps, weights or {}).total()


def _mask(places: Collection[int]) -> int:
    """It is set in bytes, since each shift would make a whole new integer."""
    raw = bytearray(max(places, default=0) // 8 + 1)
    for place in places:
        raw[place // 8] |= 1 << place % 8
    return int.from_bytes(raw, "little")


class Dpll:
    def __init__(self, formula: Formula, steps: float, weights: Weights) -> None:
        assert not formula.xors
        width = formula.variables + 1
        masks = {_mask({each if each > 0 else width - each for each in clause}) for clause in formula.clauses}
        self.clauses = [mask for mask in masks if not mask & mask >> width]
        self.width, self.counted, self.steps = width, _mask(formula.counted), steps
        self.weights, self.weighted = weights, _mask(weights)
        self.positive = (1 << width) - 1
        hidden = self.positive & ~self.counted & ~1
        self._hidden = hidden | hidden << width
        self.known: dict[frozenset[int], int] = {}
        self.decisions: dict[frozenset[int], int] = {}
        """A sampler finds its counts in the cache only if it repeats these."""
        self._cached_clauses, self._reserve = 0, 0.75 * steps

    def total(self) -> int | None:
        try:
            return self.count(self.clauses, self.counted, 0, 0)
        except _SearchTooLong:
            return None

    def propagate(self, clauses: list[int], true: int) -> tuple[list[int], int] | None:
        """The clauses that are left, and all literals that are then true; or None after a conflict.

        A hidden variable with one sign only takes that sign, which keeps every projected model.
        """
        width, positive, units = self.width, self.positive, true
        while True:
            self.steps -= len(clauses) + 5
            false = units >> width | (units & positive) << width
            if units & false:
                return None
            unassigned = ~false
            clauses = [clause & unassigned for clause in clauses if not clause & units]
            short = {clause for clause in clauses if clause.bit_count() < 2}
            if 0 in short:
                return None
            if not (units := sum(short)) and self._hidden:
                present = reduce(or_, clauses, 0) & self._hidden
                units = present & ~(present >> width | present << width)
            if not units:
                return clauses, true
            true |= units

    def count(self, clauses: list[int], scope: int, true: int, depth: int) -> int:
        """Models over the counted variables in `scope`, once the literals in `true` hold."""
        if (propagated := self.propagate(clauses, true)) is None:
            return 0
        clauses, true = propagated
        assigned, total = scope & (true | true >> self.width), 1
        if assigned & self.weighted:
            total = product(self.weights[each][true >> each & 1] for each in gf2.ones(assigned & self.weighted))
        scope ^= assigned
        if self.steps < self._reserve or depth > _MAX_DEPTH:
            raise _SearchTooLong
        for variables, component in self.components(clauses):
            scope &= ~variables
            total *= self.count_component(component, variables, depth)
            if not total:
                return 0
        if free := scope & self.weighted:
            self.steps -= free.bit_count()
            total *= product(sum(self.weights[variable]) for variable in gf2.ones(free))
        return total << (scope ^ free).bit_count()

    def components(self, clauses: list[int]) -> list[tuple[int, list[int]]]:
        width, positive = self.width, self.positive
        found = []
        while clauses:
            reach = clauses[-1]
            component: list[int] = []
            size = -1
            while size < len(component):
                size = len(component)
                self.steps -= len(clauses)
                variables = (reach | reach >> width) & positive
                reach = variables | variables << width
                rest = []
                for clause in clauses:
                    if clause & reach:
                        reach |= clause
                        component.append(clause)
                    else:
                        rest.append(clause)
                clauses = rest
            found.append((variables, component))
        return found

    def count_component(self, clauses: list[int], variables: int, depth: int) -> int:
        scope = variables & self.counted
        is_plain = not scope & self.weighted
        if is_plain and len(clauses) == 1:
            return (1 << scope.bit_count()) - (scope == variables)
        if self._cached_clauses > CACHED_CLAUSES:
            self.known, self.decisions, self._cached_clauses = {}, {}, 0
        key = frozenset(clauses)
        total = self.known.get(key)
        self._cached_clauses += len(key) if total is None else 0
        if total is None and is_plain and variables.bit_count() <= TABLE_VARIABLES:
            self.steps -= 6 * len(clauses) + 60
            failing = failing_rows(clauses, scope, variables ^ scope, self.width)
            total = self.known[key] = (1 << scope.bit_count()) - failing.bit_count()
        elif total is None:
            variable = self.decisions[key] = self.busiest(clauses, scope or self.positive)
            total = self.count(clauses, scope, variable, depth + 1)
            if scope or not total:  # with nothing to count, one model settles it
                self._reserve = 0 if depth < HOPEFUL_DEPTH else self._reserve
                total += self.count(clauses, scope, variable << self.width, depth + 1)
            self.known[key] = total
        return total

    def busiest(self, clauses: list[int], among: int) -> int:
        """The variable in most clauses, as a mask. All are tallied at once, one bit plane at a time."""
        self.steps -= 2 * len(clauses)
        planes = [0] * (len(clauses).bit_length() + 1)
        for clause in clauses:
            carry, at = (clause | clause >> self.width) & among, 0
            while carry:
                planes[at], carry = planes[at] ^ carry, planes[at] & carry
                at += 1
        for plane in reversed(planes):
            among = among & plane or among
        return among & -among
