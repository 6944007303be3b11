"""Split a formula into what annealing needs: an exact factor, and a landscape for each component that is left.

It is only propagated, and not preprocessed, since resolution breaks up the groups that annealing moves as one.
"""

import math
from collections import Counter
from collections.abc import Sequence

from xorc.algorithms.annealing.landscape import Landscape, landscape_of
from xorc.algorithms.decomposition import with_defined
from xorc.algorithms.exact import count_if_tiny
from xorc.algorithms.residual import Residual
from xorc.arithmetic.products import product
from xorc.arithmetic.weights import renamed_weights, total_weight, weight_of
from xorc.formula import Xor
from xorc.records import NamedTuple, replace
from xorc.runtime.options import SEARCH_STEPS
from xorc.sat import Meter
from xorc.sat.plain import PlainSolver
from xorc.transforms.reduce.components import components
from xorc.transforms.reduce.draft import Draft

MOST_LITERALS = 30_000
"""Of a constraint, and in the constraints of one variable, since `sweep` counts both in 16 bits."""
MOST_WEIGHT_BITS = 300
"""Between the two weights of a variable, so that a site's chances stay within the range of a float."""


class Landscapes(NamedTuple):
    """The count is 2^bits times the product of their counts."""

    bits: float
    each: Sequence[Landscape]


def landscapes_of(residual: Residual, meter: Meter) -> Landscapes | None:
    """None unless its hidden variables are defined, so that each model is one state; or if it plainly has no model."""
    formula, weights = residual.formula, residual.weights
    if any(max(pair).bit_length() - min(pair).bit_length() > MOST_WEIGHT_BITS for pair in weights.values()):
        return None
    hidden = formula.mentioned.difference(formula.counted, residual.determined)
    if hidden and not hidden <= set(with_defined(residual, meter).determined):
        return None
    clauses = [[*each] for each in map(dict.fromkeys, formula.clauses.shared) if len(each) == len({*map(abs, each)})]
    units = [clause[0] for clause in clauses if len(clause) == 1]
    solver = PlainSolver(formula.variables, (clause for clause in clauses if len(clause) > 1), meter)
    true = {*units, *(solver.implied(units) or ())}
    clauses = [[each for each in clause if -each not in true] for clause in clauses if true.isdisjoint(clause)]
    xors = [xor for each in formula.xors if (xor := _reduced(each, true)).variables or xor.odd]
    is_refuted = any(-each in true for each in true) or any(len(clause) < 2 for clause in clauses)
    if is_refuted or not all(xor.variables for xor in xors):
        return None
    draft = Draft(clauses, xors, set())
    free = set(formula.counted).union(weights) - draft.mentioned() - set(map(abs, true))
    counts, landscapes = [weight_of(true, weights), total_weight(free, weights)], []
    for component in components(draft):
        own, names = component.formula()
        tiny = Residual(replace(own, projection=None), renamed_weights(weights, names))
        if (count := count_if_tiny(tiny, SEARCH_STEPS)) is None:
            landscapes.append(landscape_of(component.clauses, component.xors, weights, meter))
        else:
            counts.append(count)
    return Landscapes(math.log2(product(counts)), landscapes) if all(counts) and all(map(_fits, landscapes)) else None


def _reduced(xor: Xor, true: set[int]) -> Xor:
    left = tuple(variable for variable in xor.variables if variable not in true and -variable not in true)
    return Xor(left, xor.odd ^ bool(len(true.intersection(xor.variables)) % 2))


def _fits(landscape: Landscape) -> bool:
    uses = Counter(abs(literal) for each in landscape.constraints for literal in each.literals)
    lengths = (*map(len, landscape.sites), *(len(each.literals) for each in landscape.constraints))
    return max(*uses.values(), *lengths, 0) <= MOST_LITERALS
