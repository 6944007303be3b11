"""The DIMACS comments that change what a file means: projections, weights, annotations, symbols."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xorc.errors import InputError, Warn
from xorc.formula.annotations import Annotations, escape_word
from xorc.formula.symbols import Symbol, map_symbols, parse_symbol
from xorc.formula.value import MAX_VARIABLES, Formula

_VARIABLE = re.compile(r"\+?[0-9]{1,18}")


class Comments:
    """Collects what a file's comments say. A place is `file:line`."""

    def __init__(self, warn: Warn, ignore_weights: bool) -> None:
        self._warn = warn
        self._ignore_weights = ignore_weights
        self._annotations = Annotations(warn)
        self._symbols: list[Symbol] = []
        self._shown: set[int] | None = None
        self._cr_place: str | None = None
        self.highest_shown = (0, "")

    def add(self, place: str, words: Sequence[str]) -> None:
        match words:
            case ["c", "p", "show", *variables]:
                self._show(place, variables)
            case ["c", "ind", *variables] if not variables or any(map(_VARIABLE.search, variables)):
                self._show(place, variables)
            case ["c", "p", "weight", *_] | ["c", "t", "wmc" | "pwmc" | "wpmc", *_] | ["w", *_]:
                if not self._ignore_weights:
                    raise InputError(
                        f"{place}: the file has weights, and xorc counts without them; "
                        "give --ignore-weights for the unweighted count"
                    )
            case ["c", "xorc", *rest]:
                self._annotations.add(place, rest)
            case ["c", "MUST", "MULTIPLY", "BY", factor, *_] if factor not in ("1", "1/1", "2**0"):
                self._warn(f"{place}: a preprocessor's multiplier, {factor}, which the count does not include")
            case ["cr", first, *_] if _VARIABLE.search(first):
                self._cr_place = self._cr_place or place
            case ["c", *rest]:
                if symbol := parse_symbol(rest):
                    self._symbols.append(symbol._replace(name=escape_word(symbol.name)))

    def applied_to(self, formula: Formula) -> Formula:
        if self._shown is None and self._cr_place:
            self._warn(f"{self._cr_place}: a 'cr' line is a comment, not a projection; write 'c p show … 0' to project")
        projection = None if self._shown is None else tuple(sorted(self._shown))
        symbols = map_symbols(self._symbols, lambda bit: bit if abs(bit) <= formula.variables else "?")
        return self._annotations.applied_to(replace(formula, projection=projection, symbols=symbols))

    def _show(self, place: str, words: Sequence[str]) -> None:
        for word in words:
            if not _VARIABLE.fullmatch(word):
                raise InputError(f"{place}: expected a variable in the projection, found {word[:40]!r}")
        variables = set(map(int, words)) - {0}
        highest = max(variables, default=0)
        if highest > MAX_VARIABLES:
            raise InputError(f"{place}: variable {highest} is past the limit of {MAX_VARIABLES}")
        if highest > self.highest_shown[0]:
            self.highest_shown = (highest, place)
        if self._shown is None:
            self._shown = set()
        self._shown |= variables
