"""Prove a lower bound on the distance between models: two copies, and a rising bound on their differences."""

from collections.abc import Callable
from dataclasses import dataclass

from xorc.formula import Clauses, Distance, Formula, Xor
from xorc.records import replace
from xorc.sat import Meter, Model
from xorc.sat.cardinality import Totalizer
from xorc.sat.native import XorSolver
from xorc.transforms.reduce.draft import draft_of
from xorc.transforms.reduce.eliminate import eliminate
from xorc.transforms.reduce.gauss import solve_xors


@dataclass(frozen=True)
class DistanceProof:
    """Distinct models differ in at least `lower` counted variables. `pair` is the closest pair seen."""

    lower: int
    pair: tuple[Model, Model] | None = None
    is_vacuous: bool = False
    """There are fewer than two models, so every bound holds."""

    @property
    def upper(self) -> int | None:
        return self.pair and sum(one != other for one, other in zip(*self.pair))

    @property
    def exact(self) -> bool:
        return self.lower == self.upper


def known_distance(formula: Formula) -> DistanceProof:
    return DistanceProof(1 if formula.distance is None or formula.distance.assumed else formula.distance.value)


def annotate(formula: Formula, proof: DistanceProof) -> Formula:
    """An assumed distance gives way to the proved one, even if that is smaller."""
    stands = formula.distance and not formula.distance.assumed and formula.distance.value >= proof.lower
    distance = formula.distance if stands else Distance(proof.lower, "sat")
    return replace(formula, distance=distance).recorded("distance")


def prove_distance(formula: Formula, at_least: int | None, report: Callable[[DistanceProof], None]) -> DistanceProof:
    """Raise the bound until it is exact, reaches `at_least`, or a pair shows that it never will."""
    proof = known_distance(formula)
    pairs = _Pairs(formula)
    if (pair := pairs.within(len(formula.counted))) is None:
        return DistanceProof(max(at_least or len(formula.counted), proof.lower), is_vacuous=True)
    proof = replace(proof, pair=pair)
    while not proof.exact and (at_least is None or proof.lower < at_least):
        report(proof)
        if (pair := pairs.within(proof.lower)) is None:
            proof = replace(proof, lower=proof.lower + 1)
        else:
            return DistanceProof(DistanceProof(0, pair).upper or 1, pair)
    return proof


class _Pairs:
    """With n variables, v + n is the twin of v, and v + 2n says that the two differ."""

    def __init__(self, formula: Formula) -> None:
        self.counted = formula.counted
        draft, first_names, _ = draft_of(formula, formula.counted)
        draft.pinned = frozenset(draft.counted)
        solve_xors(draft)
        eliminate(draft)
        one, last_names = draft.formula()
        n = self.n = one.variables
        self.shown = [last_names[first_names[variable]] for variable in formula.counted]
        twin = Clauses.of([x + n if x > 0 else x - n for x in clause] for clause in one.clauses)
        in_xors = {variable for xor in one.xors for variable in xor.variables}
        # The differences satisfy each XOR evenly. Stating that spares the solver from deriving it.
        xors = [*one.xors, *(Xor(tuple(v + 2 * n for v in xor.variables), False) for xor in one.xors)]
        links = [
            clause
            for v in sorted(in_xors.union(self.shown))
            for clause in (
                [v, v + n, -v - 2 * n],
                [-v, -v - n, -v - 2 * n],
                [v, -v - n, v + 2 * n],
                [-v, v + n, v + 2 * n],
            )
        ]
        differences = [variable + 2 * n for variable in self.shown]
        clauses = one.clauses + twin + Clauses.of([*links, differences])
        self.solver = XorSolver(Formula(3 * n, clauses, tuple(xors)), Meter())
        self.differences = differences
        self.totalizer: Totalizer | None = None

    def within(self, distance: int) -> tuple[Model, Model] | None:
        assumptions = []
        if distance < len(self.differences):
            self.totalizer = self.totalizer or Totalizer(self.solver.add_clause, self.differences, 3 * self.n)
            assumptions = self.totalizer.at_most(distance)
        if not self.solver.solve(assumptions):
            return None
        return self.model(0), self.model(self.n)

    def model(self, offset: int) -> Model:
        literals = self.solver.model([variable + offset for variable in self.shown])
        return tuple(variable if literal > 0 else -variable for variable, literal in zip(self.counted, literals))
