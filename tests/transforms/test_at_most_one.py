"""A chain says what the pairs of a choice say, in few clauses."""

from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from benchmarks import families
from xorc import Formula
from xorc.algorithms.decomposition import preprocessed
from xorc.algorithms.residual import Residual
from xorc.sat import Meter
from xorc.transforms.reduce.at_most_one import encode_as_ladders
from xorc.transforms.reduce.draft import Draft

from reference import solver_models

VARIABLES = 8
GROUPS = st.lists(st.integers(-VARIABLES, VARIABLES).filter(bool), min_size=1, max_size=6, unique_by=abs)


@settings(max_examples=80)
@given(st.lists(GROUPS, min_size=1, max_size=3), st.lists(GROUPS, max_size=3), st.integers(0, VARIABLES), st.data())
def test_links_add_no_models_and_lose_none(choices, others, shown, data):
    covers = [group[data.draw(st.integers(0, len(group) - 1)) :] for group in choices if data.draw(st.booleans())]
    clauses = [*(pair for group in choices for pair in families.at_most_one(group)), *covers, *others]
    draft = Draft(list(clauses), [], set(range(1, shown + 1)))
    last = encode_as_ladders(draft, VARIABLES, 3)

    def models(rows, projection):
        return set(solver_models(Formula.of(rows, variables=last, projection=projection)))

    assert models(draft.clauses, range(1, VARIABLES + 1)) == models(clauses, range(1, VARIABLES + 1))
    assert len(models(draft.clauses, draft.counted | draft.determined)) == len(models(clauses, draft.counted))


def test_simplifying_leaves_a_large_choice_in_few_clauses():
    (rest,) = preprocessed(Residual(Formula.of(families.exactly_one(range(1, 201))), {}), Meter()).residuals
    assert len(rest.formula.clauses) < 8 * 200


def test_choices_that_no_table_could_hold_are_counted_exactly():
    """Each of 30 choices among 12 or 40 options must not take its first option together with the next one."""
    for options in 12, 40:
        groups = [range(1 + at * options, 1 + (at + 1) * options) for at in range(30)]
        clauses = [clause for group in groups for clause in families.exactly_one(group)]
        clauses += ([-one[0], -other[0]] for one, other in pairwise(groups))
        first, other = 1, options - 1
        for _ in groups[1:]:
            first, other = other, (first + other) * (options - 1)
        result = xorc.count(Formula.of(clauses), engine="approx", jobs=1)
        assert (result.exact, result.estimate) == (True, first + other)
