"""Random small formulas, with XORs, projections, free variables and XORs spelled out as clauses."""

from itertools import product

from hypothesis import strategies as st

from xorc import Formula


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
