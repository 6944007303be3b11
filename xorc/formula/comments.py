"""The DIMACS comments that change what a file means: projections, factors, annotations, symbols, names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xorc.errors import InputError, Warn
from xorc.formula.annotations import Annotations, escape_word
from xorc.formula.factors import Factors
from xorc.formula.symbols import Symbol, map_symbols, parse_symbol
from xorc.formula.value import MAX_VARIABLES, Formula, Name

_VARIABLE = re.compile(r"\+?[0-9]{1,18}")
_NUMBER = re.compile(r"[-+]?\.?[0-9][-+0-9./eE]*")
_NAMED = re.compile(r"([1-9][0-9]{0,8})(\$?)")


class Comments:
    """Collects what a file's comments say. A place is `file:line`."""

    def __init__(self, warn: Warn, ignore_weights: bool) -> None:
        self._warn = warn
        self._factors = Factors(warn, ignore_weights)
        self._annotations = Annotations(warn)
        self._symbols: list[Symbol] = []
        self._names: list[Name] = []
        self._shown: set[int] | None = None
        self._cr_place: str | None = None
        self.highest_shown = (0, "")

    def add(self, place: str, words: Sequence[str]) -> None:
        match words:
            case ["c", "p", "show", *variables] | ["vp", *variables]:
                self._show(place, variables)
            case ["c", "ind", *variables] if not variables or any(map(_VARIABLE.search, variables)):
                self._show(place, variables)
            case ["c", "t", "wmc" | "pwmc" | "wpmc", *_]:
                self._factors.declare_weighted()
            case ["c", "p", "weight", *_] | ["w", *_]:
                self._factors.add_weight(place, words)
            case ["c", "weights", first, *_] if _NUMBER.fullmatch(first):
                self._factors.add_weight_list(place)
            case ["c", "xorc", *rest]:
                self._annotations.add(place, rest)
            case ["c", "MUST", "MULTIPLY", "BY", *rest]:
                self._factors.add_multiplier(place, rest)
            case ["c", "MUST", "SHIFT", "BY", bits, *rest]:
                self._factors.add_multiplier(place, [f"2**{bits}", *rest])
            case ["cr", first, *_] if _VARIABLE.search(first):
                self._cr_place = self._cr_place or place
            case ["c", *rest]:
                if symbol := parse_symbol(rest):
                    self._symbols.append(symbol._replace(name=escape_word(symbol.name)))
                elif len(rest) > 1 and (named := _NAMED.fullmatch(rest[0])) and not _NUMBER.fullmatch(rest[1]):
                    self._names.append(Name(int(named[1]), " ".join(rest[1:]), bool(named[2])))

    @property
    def shown_count(self) -> int | None:
        return None if self._shown is None else len(self._shown)

    def applied_to(self, formula: Formula) -> Formula:
        if self._shown is None and self._cr_place:
            self._warn(f"{self._cr_place}: a 'cr' line is a comment, not a projection; write 'c p show … 0' to project")
        projection = None if self._shown is None else tuple(sorted(self._shown))
        symbols = map_symbols(self._symbols, lambda bit: bit if abs(bit) <= formula.variables else "?")
        names = tuple(name for name in self._names if name.variable <= formula.variables)
        formula = replace(formula, projection=projection, symbols=symbols, names=names)
        return self._annotations.applied_to(self._factors.applied_to(formula))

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
