"""Hold a distance that is only assumed against the models that turn up."""

from collections.abc import Sequence
from itertools import combinations
from typing import NoReturn

from xorc.errors import InputError
from xorc.formula import Distance
from xorc.sat import Model

_MOST_MODELS = 100


def check_distance(distance: Distance | None, models: Sequence[Model]) -> None:
    if distance and distance.assumed and distance.value > 1:
        for one, other in combinations(map(frozenset, models[:_MOST_MODELS]), 2):
            if len(one - other) < distance.value:
                refute_distance(distance, len(one - other))


def refute_distance(distance: Distance, apart: int) -> NoReturn:
    raise InputError(f"the assumed distance {distance.value} is false: two models are only {apart} apart")
