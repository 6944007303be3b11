"""The lines that scale a count: weights, and a preprocessor's multiplier.

They are only collected at first, since a caller who ignores weights must not hear of bad ones.
"""

from collections.abc import Sequence
from dataclasses import replace

from xorc.errors import InputError, Warn
from xorc.formula.value import Formula


class Factors:
    def __init__(self, warn: Warn, ignore_weights: bool) -> None:
        self._warn = warn
        self._ignore_weights = ignore_weights
        self._is_weighted = False
        self._weights: list[tuple[str, Sequence[str]]] = []
        self._multipliers: list[tuple[str, str]] = []

    def declare_weighted(self) -> None:
        self._is_weighted = True

    def add_weight(self, place: str, words: Sequence[str]) -> None:
        self._is_weighted = True
        self._weights.append((place, words))

    def add_weight_list(self, place: str) -> None:
        self._is_weighted = True
        if not self._ignore_weights:
            raise InputError(
                f"{place}: xorc does not read miniC2D's 'c weights' line; write 'c p weight LITERAL WEIGHT 0' "
                "lines, or give --ignore-weights for the unweighted count"
            )

    def add_multiplier(self, place: str, words: Sequence[str]) -> None:
        """Take the words after `BY`. Arjun has written `2**5`, `32` and `32 0`."""
        self._multipliers.append((place, " ".join(words[:1] if list(words[1:]) == ["0"] else words)))

    def applied_to(self, formula: Formula) -> Formula:
        if self._ignore_weights:
            return self._without_weights(formula)
        if self._is_weighted:
            from xorc.formula.weights import given_in_file, with_weights

            formula = with_weights(formula, given_in_file(self._weights))
        return self._multiplied(formula)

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
