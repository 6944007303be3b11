"""The DIMACS comments that change what a file means: projections, factors, annotations, symbols, names."""

import re
from collections.abc import Sequence

from xorc.errors import InputError, Warn
from xorc.formula.annotations import Annotations, escape_word
from xorc.formula.factors import Factors
from xorc.formula.header import VARIABLE, parse_variables
from xorc.formula.symbols import Symbol, map_symbols, parse_symbol
from xorc.formula.value import MAX_VARIABLES, Formula, Name, NegatedName
from xorc.records import replace

_NUMBER = re.compile(r"[-+]?\.?[0-9][-+0-9./eE]*")
_NAMED = re.compile(r"(-?)([1-9][0-9]{0,8})(\$?)")
_HARMLESS = {"quantify", "auxilliary", "cnf", "edge", "col"}
"""After `c p`: aspmc's hints, which change no sum of probabilities, and headers that a generator has commented out."""


def parse_name(words: Sequence[str]) -> Name | None:
    """The name that a comment's words state. A row of numbers is data, or a clause that is commented out.

    >>> [parse_name(text.split()) is not None for text in ("1 802.11", "2 64", "3 64 bit", "4 0", "5 -1 0")]
    [True, True, True, False, False]
    """
    if len(words) < 2 or (all(map(_NUMBER.fullmatch, words[1:])) and (words[2:] or words[1] == "0")):
        return None
    return _named(words[0], " ".join(words[1:]))


def _named(literal: str, text: str) -> Name | None:
    if not (match := _NAMED.fullmatch(literal)):
        return None
    return (NegatedName if match[1] else Name)(int(match[2]), text, bool(match[3]))


class Comments:
    """Collects what a file's comments say. A place is `file:line`."""

    def __init__(self, warn: Warn, ignore_weights: bool) -> None:
        self._warn, self._ignore_weights = warn, ignore_weights
        self._doubted: set[str] = set()
        self._factors = Factors(warn, ignore_weights)
        self._annotations = Annotations(warn)
        self._symbols: list[Symbol] = []
        self._names: list[Name] = []
        self._shown: set[int] | None = None
        self._cr_place: str | None = None
        self._tasks: dict[str, str] = {}
        self.highest_shown = (0, "")

    def add(self, place: str, words: Sequence[str]) -> None:
        match words:
            case ["c", "p", "weight", *_] | ["w", *_]:
                self._factors.add_weights(place, words)
            case ["c", "p", "show", *variables] | ["vp", *variables]:
                self._show(place, variables)
            case ["c", "ind", *variables] if not variables or any(map(VARIABLE.search, variables)):
                self._show(place, variables)
            case ["c", "t", "mc" | "pmc" | "wmc" | "pwmc" | "wpmc" as task, *_]:
                self._tasks.setdefault(task, place)
                if "w" in task:
                    self._factors.declare_weighted()
            case ["c", "t", "amc-complex", *_]:
                self._factors.refuse(place, "xorc does not take complex weights")
            case ["c", "p", word, *rest] if word[0].isalpha():
                self._add_property(place, word, rest)
            case ["c", "weights", first, *_] if _NUMBER.fullmatch(first):
                self._factors.add_weights(place, words)
            case ["c", "xorc", "name", literal, *escaped]:
                from urllib.parse import unquote

                self._names += filter(None, [_named(literal, unquote(" ".join(escaped)))])
            case ["c", "xorc", *rest]:
                self._annotations.add(place, rest)
            case ["c", "MUST", "MULTIPLY", "BY", *rest]:
                self._factors.add_multiplier(place, rest)
            case ["c", "MUST", "SHIFT", "BY", bits, *rest]:
                self._factors.add_multiplier(place, [f"2**{bits}", *rest])
            case ["cr", first, *_] if VARIABLE.search(first):
                self._cr_place = self._cr_place or place
            case ["c", *rest]:
                if symbol := parse_symbol(rest):
                    self._symbols.append(symbol._replace(name=escape_word(symbol.name)))
                elif name := parse_name(rest):
                    self._names.append(name)

    @property
    def shown_count(self) -> int | None:
        return None if self._shown is None else len(self._shown)

    @property
    def weighs_literals(self) -> bool:
        return self._factors.weighs_literals

    def applied_to(self, formula: Formula, is_of_2020: bool = False) -> Formula:
        """`is_of_2020` says that the header was that competition's for weights."""
        if is_of_2020:
            self._factors.declare_weighted()
        if self._shown is None and self._cr_place:
            self._warn(f"{self._cr_place}: a 'cr' line is a comment, not a projection; write 'c p show … 0' to project")
        projection = None if self._shown is None else tuple(sorted(self._shown))
        symbols = map_symbols(self._symbols, lambda bit: bit if abs(bit) <= formula.variables else "?")
        names = tuple(name for name in self._names if name.variable <= formula.variables)
        formula = replace(formula, projection=projection, symbols=symbols, names=names)
        formula = self._annotations.applied_to(self._factors.applied_to(formula, is_of_2020))
        for task, place in self._tasks.items():
            formula = self._checked_against(task, place, formula)
        return formula

    def _checked_against(self, task: str, place: str, formula: Formula) -> Formula:
        """The lines of a file go before what its `c t` line says of them."""
        if "w" not in task and formula.weights is not None:
            self._warn(
                f"{place}: 'c t {task}' announces no weights, but the file has some, and the count uses them; "
                "give --ignore-weights for the unweighted count"
            )
        if "p" not in task and len(formula.counted) < formula.variables:
            self._warn(f"{place}: 'c t {task}' announces no projection, but the file has one, and the count uses it")
        if "p" in task and formula.projection is None:
            self._warn(f"{place}: 'c t {task}' announces a projection, but no line gives one; counting all variables")
            return replace(formula, projection=tuple(formula.counted))
        return formula

    def _add_property(self, place: str, word: str, rest: Sequence[str]) -> None:
        """Tools put what changes the question after `c p`, so an unknown word there is not a mere comment."""
        match word:
            case "optshow":
                self._factors.add_determined(place, rest)
            case "semirings":
                self._factors.add_semirings(place, rest)
            case "transform":
                self._factors.refuse(place, "xorc does not take aspmc's transforms between semirings")
            case "distribution" if not self._ignore_weights:
                raise InputError(
                    f"{place}: xorc does not read Schlandals' distributions; "
                    "state them with clauses and 'c p weight LITERAL WEIGHT 0' lines"
                )
            case _ if word not in _HARMLESS and word not in self._doubted:
                self._doubted.add(word)
                self._warn(f"{place}: xorc does not read 'c p {word[:40]}', and counts as if it were a comment")

    def _show(self, place: str, words: Sequence[str]) -> None:
        variables = parse_variables(place, words)
        highest = max(variables, default=0)
        if highest > MAX_VARIABLES:
            raise InputError(f"{place}: variable {highest} is past the limit of {MAX_VARIABLES}")
        if highest > self.highest_shown[0]:
            self.highest_shown = (highest, place)
        if self._shown is None:
            self._shown = set()
        self._shown |= variables
