"""Slow, obvious answers that share no code with xorc's own."""

from fractions import Fraction
from itertools import combinations, product
from math import prod

from pysat.solvers import Glucose4


def satisfies(formula, values):
    true = {variable if value else -variable for variable, value in enumerate(values, 1)}
    return all(true.intersection(clause) for clause in formula.clauses) and all(
        sum(values[variable - 1] for variable in xor.variables) % 2 == xor.odd for xor in formula.xors
    )


def brute_models(formula):
    """The projected models, as tuples of 0 and 1."""
    everything = product((0, 1), repeat=formula.variables)
    return {tuple(values[v - 1] for v in formula.counted) for values in everything if satisfies(formula, values)}


def brute_weight(formula, models=brute_models):
    """The weighted count as a Fraction, multiplier included. For a plain formula that is its count."""
    table = {variable: (false, true) for variable, true, false in formula.weights or ()}
    pairs = [table.get(variable, (1, 1)) for variable in formula.counted]
    total = sum(prod(pair[value] for pair, value in zip(pairs, model)) for model in models(formula))
    return Fraction(total) * formula.multiplier


def solver_models(formula):
    """The same for formulas with too many variables to try them all, from a solver that xorc does not use."""
    top = formula.variables + 1
    with Glucose4(bootstrap_with=[[-top]]) as solver:
        zero = top
        for clause in formula.clauses:
            solver.add_clause(clause)
        for xor in formula.xors:
            total = zero
            for variable in xor.variables:
                top += 1
                for a, b in product((1, -1), repeat=2):
                    solver.add_clause([a * total, b * variable, -a * b * top])
                total = top
            solver.add_clause([total if xor.odd else -total])
        found = set()
        while solver.solve():
            model = solver.get_model()
            found.add(tuple(int(model[v - 1] > 0) for v in formula.counted))
            solver.add_clause([-model[v - 1] for v in formula.counted])
        return found


def least_distance(models):
    return min((sum(a != b for a, b in zip(one, other)) for one, other in combinations(models, 2)), default=None)


def codewords(generator):
    words = [0]
    for row in generator:
        words += [word ^ row for word in words]
    return words
