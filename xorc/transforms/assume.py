"""Keep only the models in which some literals hold."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import index
from typing import Any

from xorc.errors import InputError, Warn, refuse
from xorc.formula import Clauses, Formula
from xorc.formula.features import counted_symbols, find_named, tightened, unquoted
from xorc.formula.symbols import Bit
from xorc.formula.value import listed

Assumptions = str | Iterable[int | str] | Mapping[Any, int]
"""Text as `--assume` takes it; literals and names; or the value of each variable or name."""

_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


def assume(formula: Formula, assumptions: Assumptions, warn: Warn = refuse) -> Formula:
    """Each assumption is a literal, a name, or a name after a minus sign. Weights stay as they are.

    >>> list(assume(Formula.of([[1, 2, 3]]), "1,-3").clauses)
    [[1, 2, 3], [1], [-3]]
    """
    given, finder = collected(assumptions), _BitFinder(formula, warn)
    if isinstance(given, dict):
        units = [unit for key, value in given.items() for unit in _holding(key, finder.of_key(key), value)]
        words = [f"{key}={int(value)}" for key, value in given.items()]
    else:
        items = _split(formula, given) if isinstance(given, str) else given
        units, words = [unit for item in items for unit in finder.clauses(item)], list(map(str, items))
    if not words:
        return formula
    return replace(formula, clauses=formula.clauses + Clauses.of(units)).recorded("assume " + ",".join(words))


def collected(assumptions: Assumptions) -> str | list[int | str] | dict[Any, int]:
    """In a form that can be gone through twice."""
    if hasattr(assumptions, "items"):
        return dict(assumptions.items())
    try:
        return assumptions if isinstance(assumptions, str) else listed(assumptions, "the assumptions")
    except TypeError:
        raise InputError(f"expected a list of literals and names to assume, found {assumptions!r}") from None


def mentioned_in(assumptions: Assumptions) -> list[str]:
    """The names and numbers without their signs, for a front end that gives variables only to what is asked for."""
    items = _split(Formula(0), assumptions) if isinstance(assumptions, str) else assumptions
    return [str(item).removeprefix("-") for item in items]


def _split(formula: Formula, text: str) -> list[str]:
    """A name may hold spaces, so they part only numbers. It may hold commas too."""
    known = {tightened(name.text) for name in formula.names}
    longest = max((name.count(",") for name in known), default=0) + 1
    items: list[str] = []
    parts, at = text.split(","), 0
    while at < len(parts):
        if not (words := parts[at].split()):
            raise InputError(f"expected literals and names to assume, such as 3,-7,NAME, found {text[:40]!r}")
        if all(map(_LITERAL.fullmatch, words)):
            items += words
            at += 1
            continue
        ends = range(at + 1, min(at + longest, len(parts)) + 1)
        named = (end for end in ends if unquoted(tightened(",".join(parts[at:end])).removeprefix("-")) in known)
        end = next(named, None) or _end_of_brackets(parts, at)
        items.append(" ".join(",".join(parts[at:end]).split()))
        at = end
    return items


def _end_of_brackets(parts: list[str], start: int) -> int:
    """Where the brackets that a part opens are closed, so that a mistyped `reach(a,x)` is reported whole."""
    depth = 0
    for end in range(start, len(parts)):
        depth += sum(map(parts[end].count, "([")) - sum(map(parts[end].count, ")]"))
        if depth <= 0:
            return end + 1
    return start + 1


class _BitFinder:
    def __init__(self, formula: Formula, warn: Warn) -> None:
        self._formula, self._warn = formula, warn
        named = {(name.text, name.literal) for name in formula.names}
        self._uses = Counter(text for text, _ in named)
        self._literals = {text: literal for text, literal in named if self._uses[text] == 1}
        self._words = dict(counted_symbols(formula)) if formula.symbols else {}

    def clauses(self, item: int | str) -> Iterator[list[int]]:
        if not isinstance(item, str) or _LITERAL.fullmatch(item):
            return iter([[self._literal(item)]])
        is_negated = item.startswith("-") and (item[1:] in self._uses or item not in self._uses)
        name = item[1:] if is_negated else item
        if len(bits := self._named(name)) != 1:
            raise InputError(f"cannot assume '{name}': it has {len(bits)} bits, and only one can be true or false")
        return _holding(name, bits, not is_negated)

    def of_key(self, key: int | str) -> Sequence[Bit]:
        """A key means what it means in a sample's values, so text is a name before it is a number."""
        if isinstance(key, str) and key in self._words:
            return self._words[key].bits
        if isinstance(key, str) and key in self._literals:
            return [self._literals[key]]
        return self._named(key) if isinstance(key, str) and not _LITERAL.fullmatch(key) else [self._literal(key)]

    def _named(self, name: str) -> list[Bit]:
        return [bit for symbol in find_named(self._formula, name) for bit in symbol.bits]

    def _literal(self, item: int | str) -> int:
        try:
            if isinstance(item, bool):
                raise TypeError
            literal = int(item) if isinstance(item, str) else index(item)
        except TypeError:
            raise InputError(f"cannot assume {item!r}: it is neither a literal nor a name") from None
        variable = abs(literal)
        is_name = isinstance(item, str) and self._uses[str(variable)] and self._literals.get(str(variable)) != variable
        hint = f'; for the variable that is named {variable}, write "{variable}" with its quotes' if is_name else ""
        if not 1 <= variable <= self._formula.variables:
            raise InputError(f"cannot assume {literal}: the formula has variables 1 to {self._formula.variables}{hint}")
        if is_name:
            self._warn(f"the assumption {literal} is taken as a variable's number{hint}")
        return literal


def _holding(name: int | str, bits: Sequence[Bit], value: Any) -> Iterator[list[int]]:
    """The clauses that give the bits a value."""
    if "?" in bits:
        raise InputError(f"cannot assume '{name}': the formula does not hold its value")
    least = -(1 << len(bits) - 1) if len(bits) > 1 else 0
    if not isinstance(number := value.item() if hasattr(value, "item") else value, int):  # numpy's have an item
        raise InputError(f"cannot assume that '{name}' is {value!r}: expected True, False or a whole number")
    if not least <= number < 1 << len(bits):
        raise InputError(f"cannot assume that '{name}' is {number:#x}: it has {len(bits)} bit{'s' * (len(bits) > 1)}")
    for at, bit in enumerate(bits):
        if isinstance(bit, int):
            yield [bit if number >> at & 1 else -bit]
        elif (bit == "TRUE") != number >> at & 1:
            yield []
