"""The way back: from values of an independent support to whole models.

Every step of simplifying keeps the models as seen on the variables that stay counted, and those determine the other
counted ones. So any model of the original formula that agrees with a draw has the right values, however it is found.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import getitem

from xorc import gf2
from xorc.algorithms.proposals.propagation import Propagator, SampleBits
from xorc.algorithms.sampling.check import satisfying
from xorc.algorithms.sampling.columns import Columns, columns_of, row_of, rows_of
from xorc.formula import Formula, Xor
from xorc.sat import FIRST_CONFLICTS, Meter, Solver, Undecided
from xorc.sat.portfolio import SolverPortfolio
from xorc.transforms.reduce.blocks import blocks_of
from xorc.transforms.reduce.parity import recover_xors

_NO_MODEL = "a draw does not extend to a model of the formula"


class Completion:
    """Propagation and Gaussian elimination complete what they can for all samples at once, and a solver the rest."""

    def __init__(self, formula: Formula) -> None:
        self._formula, self._meter = formula, Meter()
        self._xors: Sequence[Xor] = formula.xors
        self._has_recovered = False

    def models(self, given: Columns, size: int) -> Columns:
        """Models that agree with the given columns, each of which has been checked against the formula."""
        formula, everyone = self._formula, (1 << size) - 1
        known, columns = self._deduced(given, size)
        if not (open_ := everyone ^ satisfying(formula, columns, everyone)):
            return columns
        try:
            solved = self._solved(known, size, open_)
        except Undecided:  # a solver can take for ever on XORs that are spelled as clauses
            self._xors, self._has_recovered = [*formula.xors, *recover_xors(list(formula.clauses))[0]], True
            return self.models(given, size)
        columns = columns | {
            variable: columns[variable] & ~open_ | column & open_ for variable, column in solved.items()
        }
        if satisfying(formula, columns, everyone) != everyone:
            raise RuntimeError(_NO_MODEL)
        return columns

    def _deduced(self, known: Columns, size: int) -> tuple[Columns, Columns]:
        """The columns that the given ones force in every sample, and a guess at all columns."""
        everyone, mentioned = (1 << size) - 1, self._formula.mentioned
        known = known | dict(_solutions(self._xors, known, size))
        while not mentioned <= known.keys():
            true = known | {-variable: everyone ^ column for variable, column in known.items()}
            _, _, held = self._propagator.run(SampleBits(everyone, true), self._meter)
            guess = {variable: held[variable] for variable in mentioned - known.keys()}
            known |= {variable: column for variable, column in guess.items() if column | held[-variable] == everyone}
            if not (solved := dict(_solutions(self._xors, known, size))):
                return known, guess | known
            known |= solved
        return known, known

    def _solved(self, known: Columns, size: int, open_: int) -> Columns:
        """The other variables, in the open samples."""
        assumed, sought = sorted(self._formula.mentioned & known.keys()), sorted(self._formula.mentioned - known.keys())
        literals, rows = [(-each, each) for each in assumed], rows_of(map(known.__getitem__, assumed), size)
        found, blank = {}, bytes(len(sought))
        for row in dict.fromkeys(map(rows.__getitem__, gf2.ones(open_))):
            budget = None if self._has_recovered else max(FIRST_CONFLICTS - self._solver.conflicts, 1)
            if not self._solver.solve(list(map(getitem, literals, row)), budget):
                raise RuntimeError(_NO_MODEL)
            found[row] = row_of(self._solver.model(sought))
        return columns_of([found.get(row, blank) for row in rows], sought)

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self._formula)

    @cached_property
    def _solver(self) -> Solver:
        return SolverPortfolio(self._formula, self._meter)


def _solutions(xors: Sequence[Xor], known: Columns, size: int) -> Iterator[tuple[int, int]]:
    """The columns that the XORs fix. A row's lowest bits are its right-hand sides, one for each sample."""
    unknown = [Xor(tuple(each for each in xor.variables if each not in known), xor.odd) for xor in xors]
    sides: dict[Xor, int] = {}
    for xor, rest in zip(xors, unknown):
        if rest.variables:
            sides[rest] = (1 << size) - 1 if xor.odd else 0
            for variable in xor.variables:
                sides[rest] ^= known.get(variable, 0)
    for block in blocks_of(list(sides)):
        variables = sorted({variable for xor in block for variable in xor.variables})
        places = {variable: at for at, variable in enumerate(variables, size)}
        rows = (gf2.row_of(map(places.__getitem__, xor.variables)) | sides[xor] for xor in block)
        for pivot, row in gf2.echelon(rows).items():
            if (row >> size).bit_count() == 1:
                yield variables[pivot - size], row ^ 1 << pivot
