"""Hold a distance that is only assumed against the models that turn up."""

from collections.abc import Sequence
from itertools import combinations
from typing import NoReturn

from xorc.errors import InputError
from xorc.formula import Formula
from xorc.sat import Model


def check_distance(formula: Formula, models: Sequence[Model]) -> None:
    if claimed := formula.assumed_distance:
        for one, other in combinations(map(frozenset, models), 2):
            if len(one - other) < claimed:
                refute_distance(claimed, len(one - other))


def refute_distance(claimed: int, apart: int) -> NoReturn:
    raise InputError(f"the assumed distance {claimed} is false: two models are only {apart} apart")
