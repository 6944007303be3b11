"""CryptoMiniSat: clauses and native XORs, with Gauss-Jordan elimination during search."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from xorc import prices
from xorc.formula import Formula, Xor
from xorc.sat.base import HARD_CONFLICTS, Meter, Model, Solver, Undecided
from xorc.sat.direct import module_of_solvers

SLOWER = (
    "hashing is slower, with XORs cut into clauses, because pycryptosat 5.17 or later is not installed "
    "(it needs Python below 3.14 and glibc 2.34)"
)

_LEAST_VERSION = (5, 17)
_OPTIONS = {
    # Left alone, Gauss-Jordan is dropped without a word on large or seldom useful matrices.
    "maxmatrixcols": "100000",
    "maxmatrixrows": "20000",
    "autodisablegauss": "0",
    # Local search ignores XORs, and costs more than a whole easy cell.
    "sls": "0",
    "lucky": "0",
    "branchstr": "vsids",
    "stabilize": "0",
    "rephase": "0",
}
_FIRST_SLICE = 200
"""The solver does not tell its conflicts. So a call goes in growing slices, which bound them."""
_USUAL_SHARE = 0.25
"""Of a slice that ends with an answer."""


@cache
def has_native_xors() -> bool:
    try:
        import pycryptosat

        return tuple(map(int, pycryptosat.__version__.split(".")[:2])) >= _LEAST_VERSION
    except (ImportError, AttributeError, ValueError):  # uninstalling pyapproxmc leaves it half there
        return False


def load_solvers() -> None:
    """Import the solvers before forking, so that each child need not."""
    module_of_solvers()
    has_native_xors()


@cache
def _known_options() -> dict[str, str]:
    """The options only buy speed, and one that a later release has dropped would raise ValueError."""
    import pycryptosat

    known = set(pycryptosat.get_option_names())
    return {name: value for name, value in _OPTIONS.items() if name in known}


def _backend(variables: int) -> Any:
    if has_native_xors():
        import pycryptosat

        return pycryptosat.Solver(options=_known_options())
    from xorc.sat.cutting import CuttingSolver

    return CuttingSolver(variables)


class XorSolver(Solver):
    def __init__(self, formula: Formula, meter: Meter) -> None:
        self._meter, self._conflicts = meter, 0
        self._literals, self._xor_literals = len(formula.clauses.flat), 0
        self._values: Any = ()
        self._solver = _backend(formula.variables)
        if formula.variables:  # a tautology makes every variable known to the solver
            self.add_clause([formula.variables, -formula.variables])
        if formula.clauses.has_empty:  # bulk loading skips empty clauses
            self.add_clause([])
        elif formula.clauses.flat:
            self._solver.add_clauses(formula.clauses.flat)
        for xor in formula.xors:
            self.add_xor(xor)
        meter.spend(prices.XOR_LOAD_WORK * self._literals)

    @property
    def conflicts(self) -> int:
        return self._conflicts

    def add_clause(self, literals: Sequence[int]) -> None:
        self._solver.add_clause(literals)

    def add_xor(self, xor: Xor) -> None:
        self._literals += len(xor.variables)
        self._xor_literals += len(xor.variables)
        if xor.variables:
            self._solver.add_xor_clause(xor.variables, bool(xor.odd))
        elif xor.odd:
            self.add_clause([])

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        self._meter.spend(0, calls=1)
        each = prices.CONFLICT_WORK * (1 + math.sqrt(self._literals / prices.XOR_CONFLICT_LITERALS))
        each += prices.GAUSS_WORK * self._xor_literals**1.5
        spent, first = 0, min(math.ceil(prices.START_WORK / each), _FIRST_SLICE)
        if assumptions:  # they often leave little to search, and only a short slice shows that
            first = min(first, _FIRST_SLICE // 16)
        while conflicts is None or spent < max(conflicts, 1):
            limit = min(max(2 * spent, first), 2 * HARD_CONFLICTS)
            if conflicts is not None:
                limit = max(min(limit, conflicts - spent), 1)
            seconds = {"time_limit": left} if (left := self._meter.seconds_left()) else {}
            satisfiable, self._values = self._solver.solve(list(assumptions), confl_limit=limit, **seconds)
            used = limit if satisfiable is None else round(limit * _USUAL_SHARE) if spent else limit // 16
            spent += used
            self._conflicts += used
            self._meter.spend(each * used)
            if satisfiable is not None:  # a refutation visits a part of the formula, and a model all of it
                self._meter.spend(prices.XOR_CALL_WORK * self._literals / (1 if satisfiable else 5))
                return bool(satisfiable)
        self._meter.seconds_left()
        raise Undecided

    def model(self, variables: Sequence[int]) -> Model:
        values = self._values
        return tuple([variable if values[variable] else -variable for variable in variables])

    def unsat_core(self) -> Sequence[int]:
        return [-literal for literal in self._solver.get_conflict()]
