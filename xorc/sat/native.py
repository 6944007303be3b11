"""CryptoMiniSat: clauses and native XORs, with Gauss-Jordan elimination during search."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import pycryptosat

from xorc.formula import Formula, Xor
from xorc.sat.base import Meter, Model, Solver, Undecided, holding_interrupts

_OPTIONS = {
    # Left alone, Gauss-Jordan is dropped without a word on large or seldom useful matrices.
    "maxmatrixcols": "100000",
    "maxmatrixrows": "20000",
    "autodisablegauss": "0",
    # Local search ignores XORs, and costs more than a whole easy cell.
    "sls": "0",
    "lucky": "0",
    "branchstr": "vsids",
}
_SHORT_CALL_SECONDS = 1.0


class XorSolver(Solver):
    def __init__(self, formula: Formula, meter: Meter) -> None:
        self._meter = meter
        self._values: Any = ()
        self._solver = pycryptosat.Solver(options=_OPTIONS)
        if formula.variables:  # a tautology makes every variable known to the solver
            self.add_clause([formula.variables, -formula.variables])
        if formula.clauses.has_empty:  # bulk loading skips empty clauses
            self.add_clause([])
        elif formula.clauses.flat:
            self._solver.add_clauses(formula.clauses.flat)
        for xor in formula.xors:
            self.add_xor(xor)

    def add_clause(self, literals: Sequence[int]) -> None:
        self._solver.add_clause(literals)

    def add_xor(self, xor: Xor) -> None:
        if xor.variables:
            self._solver.add_xor_clause(xor.variables, bool(xor.odd))
        elif xor.odd:
            self.add_clause([])

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool:
        limits: dict[str, float] = {} if conflicts is None else {"confl_limit": conflicts}
        if left := self._meter.seconds_left():
            limits["time_limit"] = left
        self._meter.calls += 1
        is_short = conflicts is not None or (left is not None and left < _SHORT_CALL_SECONDS)
        with holding_interrupts() if is_short else nullcontext():
            satisfiable, self._values = self._solver.solve(list(assumptions), **limits)
        if satisfiable is not None:
            return bool(satisfiable)
        self._meter.seconds_left()
        if conflicts is not None:
            raise Undecided
        if is_short:  # the solver's clock ran ahead of ours
            return self.solve(assumptions)
        raise KeyboardInterrupt  # no limit was reached, so the solver swallowed a Ctrl-C

    def model(self, variables: Sequence[int]) -> Model:
        values = self._values
        return tuple([variable if values[variable] else -variable for variable in variables])
