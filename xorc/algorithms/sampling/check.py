"""The last check of every sample. It shares nothing with the methods that drew and completed it."""

from xorc.algorithms.sampling.columns import Columns
from xorc.formula import Formula


def satisfying(formula: Formula, columns: Columns, samples: int) -> int:
    """Those of the samples that satisfy every clause and XOR. A variable that has no column is false.

    >>> bin(satisfying(Formula.of([[1, 2]], xors=[[-1, 3]]), {1: 0b0101, 2: 0b0011}, 0b1111))
    '0b10'
    """
    true = [0] * (formula.variables + 1) + [samples] * formula.variables  # by literal, with negative ones from the end
    for variable, column in columns.items():
        true[variable], true[-variable] = column, samples & ~column
    holding = 0
    for literal in formula.clauses.flat:
        if literal:
            holding |= true[literal]
        else:
            samples, holding = samples & holding, 0
    for variables, odd in formula.xors:
        holding = 0 if odd else samples
        for variable in variables:
            holding ^= true[variable]
        samples &= holding
    return samples
