"""The lines that scale a count: weights, and a preprocessor's multiplier.

A caller who ignores weights must not hear of bad ones, and a plain count must not import what parses them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from xorc.errors import InputError, Warn
from xorc.formula.header import parse_variables
from xorc.formula.value import Formula
from xorc.records import replace

if TYPE_CHECKING:
    from xorc.formula.dialects import WeightLines
    from xorc.formula.weights import Given

_PROBABILITIES = ["aspmc.semirings.probabilistic"]


class Factors:
    def __init__(self, warn: Warn, ignore_weights: bool) -> None:
        self._warn = warn
        self._ignore_weights = ignore_weights
        self._is_weighted = False
        self._determined: list[tuple[str, Sequence[str]]] = []
        self._multipliers: list[tuple[str, str]] = []
        self.weighs_literals = False
        """Whether a line has named a literal and its weight, which no file of MaxSAT does."""

    def declare_weighted(self) -> None:
        self._is_weighted = True

    def add_weights(self, place: str, words: Sequence[str]) -> None:
        self._is_weighted = True
        self.weighs_literals |= words[1:2] != ["weights"]
        if not self._ignore_weights:
            self._lines.add(place, words)

    def add_determined(self, place: str, variables: Sequence[str]) -> None:
        """Arjun's `c p optshow` lists variables that the counted ones determine. Their weights apply."""
        self._determined.append((place, variables))

    def add_semirings(self, place: str, names: Sequence[str]) -> None:
        self._is_weighted = True
        if (semirings := [name for name in names if name != "0"]) != _PROBABILITIES:
            self.refuse(place, f"of aspmc's semirings xorc takes only the probabilistic, not {' '.join(semirings)!r}")

    def refuse(self, place: str, cause: str) -> None:
        """For weights of a kind that xorc cannot add up."""
        self._is_weighted = True
        if not self._ignore_weights:
            raise InputError(f"{place}: {cause}; give --ignore-weights for the unweighted count")

    def add_multiplier(self, place: str, words: Sequence[str]) -> None:
        """Take the words after `BY`. Arjun has written `2**5`, `32` and `32 0`."""
        self._multipliers.append((place, " ".join(words[:1] if list(words[1:]) == ["0"] else words)))

    def applied_to(self, formula: Formula, is_of_2020: bool) -> Formula:
        if self._ignore_weights:
            return self._without_weights(formula)
        return self._multiplied(self._weighted(formula, is_of_2020) if self._is_weighted else formula)

    @cached_property
    def _lines(self) -> WeightLines:
        from xorc.formula.dialects import WeightLines

        return WeightLines()

    def _weighted(self, formula: Formula, is_of_2020: bool) -> Formula:
        given = self._lines.given(formula, is_of_2020, self._warn)
        determined = {variable for line in self._determined for variable in parse_variables(*line)}
        return _with_determined(formula, determined, given).with_weights(given)

    def _without_weights(self, formula: Formula) -> Formula:
        """In a weighted file the multiplier is a product of weights, so it goes with them."""
        if not self._is_weighted and (multiplied := self._multiplied(formula)).weights is None:
            return multiplied
        for place, text in self._multipliers:
            if text not in ("1", "1/1", "2**0"):
                self._warn(f"{place}: a preprocessor's multiplier, {text[:40]}, which the count does not include")
        return formula

    def _multiplied(self, formula: Formula) -> Formula:
        if not self._multipliers:
            return formula
        from xorc.formula.rationals import MULTIPLIER_DIGITS, parse_rational

        values = [parse_rational(place, "multiplier", text, MULTIPLIER_DIGITS) for place, text in self._multipliers]
        for (place, _), value in zip(self._multipliers, values):
            if value != values[0]:
                raise InputError(f"{place}: this multiplier differs from the one at {self._multipliers[0][0]}")
        return replace(formula, multiplier=values[0])


def _with_determined(formula: Formula, determined: set[int], given: Sequence[Given]) -> Formula:
    """Count those that have a weight too, since only then does it apply. The models stay as many."""
    if formula.projection is None or not determined:
        return formula
    weighted = determined & {abs(each.literal) for each in given if abs(each.literal) <= formula.variables}
    return replace(formula, projection=tuple(sorted({*formula.projection, *weighted})))
