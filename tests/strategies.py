"""Random small formulas, with XORs, projections, free variables and XORs spelled out as clauses."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from xorc import Formula
from xorc.formula import Weight


@st.composite
def formulas(draw, most_variables=9):
    n = draw(st.integers(1, most_variables))
    variable = st.integers(1, n)
    literal = st.builds(lambda v, sign: v * sign, variable, st.sampled_from((1, -1)))
    clauses = draw(st.lists(st.lists(literal, min_size=2, max_size=4), max_size=2 * n))
    clauses += draw(st.lists(st.lists(literal, min_size=1, max_size=1), max_size=2))
    for spelled in (
        draw(st.lists(st.lists(literal, min_size=2, max_size=5, unique_by=abs), max_size=3)) if n > 1 else ()
    ):
        every_sign = product((1, -1), repeat=len(spelled))
        clauses += [[s * x for s, x in zip(signs, spelled)] for signs in every_sign if signs.count(-1) % 2 == 0]
    xors = draw(st.lists(st.lists(literal, min_size=1, max_size=7), max_size=3))
    if draw(st.integers(0, 40)) == 17:
        clauses.append([])
    return Formula.of(clauses, xors=xors, variables=n, projection=draw(st.none() | st.sets(variable)))


WEIGHTS = (
    st.integers(1, 99).map(lambda percent: Fraction(percent, 100))
    | st.builds(Fraction, st.integers(1, 30), st.integers(1, 30))
    | st.sampled_from([Fraction(text) for text in ("0", "1", "1/2", "1e400", "3e-400", "1e-9", "0.999999999")])
)


@st.composite
def weighted_formulas(draw, most_variables=9, negative=False):
    """Weights are zero, huge, tiny, equal or ordinary, and some formulas have a multiplier."""
    formula = draw(formulas(most_variables))
    weight = WEIGHTS | WEIGHTS.map(lambda value: -value) if negative else WEIGHTS
    pair = st.just((1, 1)) | st.tuples(weight, weight) | weight.map(lambda value: (value, value))
    pairs = {variable: draw(pair) for variable in formula.counted}
    weights = tuple(Weight(variable, *pair) for variable, pair in pairs.items() if pair != (1, 1))
    return replace(formula, weights=weights, multiplier=draw(st.just(1) | weight) if draw(st.booleans()) else 1)
