"""Questions about a program's runs, for the SAT solver."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from random import Random

from xorc.formula import Formula, Xor
from xorc.sat import Meter, Model, Solver, Undecided
from xorc.sat.native import XorSolver

_SAMPLES = 5
_CONFLICTS = 20_000


def values(run: Model, variables: Iterable[int]) -> list[int]:
    return [run[variable - 1] for variable in variables]


class Runs:
    """The models of a formula that have the `fixed` literals. A run holds the true literal of every variable."""

    def __init__(self, formula: Formula) -> None:
        self.fixed: list[int] = []
        self._formula = formula
        self._solver: Solver = XorSolver(formula, Meter())
        self._last_variable = formula.variables

    def find(self, literals: Sequence[int] = (), conflicts: int | None = _CONFLICTS) -> Model | None:
        """A run with these literals, if there is one. Raises Undecided if that is hard to tell."""
        if not self._solver.solve([*self.fixed, *literals], conflicts):
            return None
        return self._solver.model(range(1, self._formula.variables + 1))

    def try_find(self, literals: Sequence[int]) -> Model | None:
        """For where a run proves something, and the lack of one nothing."""
        try:
            return self.find(literals)
        except Undecided:
            return None

    def samples(self, variables: Sequence[int]) -> list[Model]:
        """A few runs that differ at random on the variables, as far as the constraints let them."""
        random, runs = Random(0), []
        for _ in range(_SAMPLES):
            wishes = [random.choice((variable, -variable)) for variable in random.sample(variables, len(variables))]
            while (run := self.try_find(wishes)) is None and wishes:
                wishes = wishes[: len(wishes) // 2]
            runs += [run] if run else []
        return runs

    def change(self, run: Model, kept: Iterable[int], changed: Collection[int]) -> Model | None:
        """A run that agrees with this one on `kept`, and not on all of `changed`. Raises Undecided."""
        switch = self._last_variable = self._last_variable + 1
        self._solver.add_clause([-switch, *(-literal for literal in values(run, changed))])
        return self.find([*values(run, kept), switch])

    def can_differ(self, variable: int, kept: Iterable[int]) -> bool:
        """Whether any two runs agree on `kept` and differ on the variable (Padoa). Raises Undecided."""
        size = self._formula.variables
        fixed = [*self.fixed, *(self._twin(literal) for literal in self.fixed)]
        return self._pairs.solve([*fixed, *(2 * size + each for each in kept), variable, -variable - size], _CONFLICTS)

    def _twin(self, literal: int) -> int:
        return literal + self._formula.variables * ((literal > 0) - (literal < 0))

    @cached_property
    def _pairs(self) -> Solver:
        """Two copies of the formula, and for each variable a switch that makes its copies equal."""
        formula, size = self._formula, self._formula.variables
        twins = formula.clauses.renamed({literal: self._twin(literal) for literal in range(-size, size + 1)})
        xors = tuple(Xor(tuple(map(self._twin, xor.variables)), xor.odd) for xor in formula.xors)
        solver = XorSolver(Formula(3 * size, formula.clauses + twins, formula.xors + xors), Meter())
        for variable in range(1, size + 1):
            solver.add_clause([-2 * size - variable, variable, -variable - size])
            solver.add_clause([-2 * size - variable, -variable, variable + size])
        return solver
