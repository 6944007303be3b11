"""From what a user calls a variable, a number or a name, to its literal or the bits of its word."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import index
from typing import Any

from xorc.errors import InputError, Warn, refuse
from xorc.formula import Formula
from xorc.formula.features import counted_symbols, find_named, tightened, unquoted
from xorc.formula.symbols import Bit

LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


def split_items(formula: Formula, text: str, verb: str) -> list[str]:
    """A name may hold spaces, so they part only numbers. It may hold commas too."""
    known = {tightened(name.text) for name in formula.names}
    longest = max((name.count(",") for name in known), default=0) + 1
    items: list[str] = []
    parts, at = text.split(","), 0
    while at < len(parts):
        if not (words := parts[at].split()):
            raise InputError(f"expected literals and names to {verb}, such as 3,-7,NAME, found {text[:40]!r}")
        if all(map(LITERAL.fullmatch, words)):
            items += words
            at += 1
            continue
        ends = range(at + 1, min(at + longest, len(parts)) + 1)
        named = (end for end in ends if unquoted(tightened(",".join(parts[at:end])).removeprefix("-")) in known)
        end = next(named, None) or _end_of_brackets(parts, at)
        items.append(" ".join(",".join(parts[at:end]).split()))
        at = end
    return items


def mentioned_in(given: str | Iterable[int | str], verb: str) -> list[str]:
    """The names and numbers without their signs, for a front end that gives variables only to what is asked for."""
    items = split_items(Formula(0), given, verb) if isinstance(given, str) else given
    return [str(item).removeprefix("-") for item in items]


def _end_of_brackets(parts: list[str], start: int) -> int:
    """Where the brackets that a part opens are closed, so that a mistyped `reach(a,x)` is reported whole."""
    depth = 0
    for end in range(start, len(parts)):
        depth += sum(map(parts[end].count, "([")) - sum(map(parts[end].count, ")]"))
        if depth <= 0:
            return end + 1
    return start + 1


class BitFinder:
    """`verb` says in its errors what was to be done with the variable."""

    def __init__(self, formula: Formula, warn: Warn, verb: str) -> None:
        self._formula, self._warn, self._verb = formula, warn, verb
        named = {(name.text, name.literal) for name in formula.names}
        self._uses = Counter(text for text, _ in named)
        self._literals = {text: literal for text, literal in named if self._uses[text] == 1}
        self._words = dict(counted_symbols(formula)) if formula.symbols else {}

    def signed(self, item: int | str) -> tuple[Sequence[Bit], bool]:
        """For a literal, a name, or a name after a minus sign: its bits, and whether they are meant as they are."""
        if not isinstance(item, str) or LITERAL.fullmatch(item):
            return [self._literal(item)], True
        is_negated = item.startswith("-") and (item[1:] in self._uses or item not in self._uses)
        return self._named(item[1:] if is_negated else item), not is_negated

    def bit(self, item: int | str) -> tuple[Bit, bool]:
        bits, is_plain = self.signed(item)
        if len(bits) != 1:
            name = str(item).removeprefix("-")
            raise InputError(
                f"cannot {self._verb} '{name}': it has {len(bits)} bits, and only one can be true or false"
            )
        return bits[0], is_plain

    def of_key(self, key: int | str) -> Sequence[Bit]:
        """A key means what it means in a sample's values, so text is a name before it is a number."""
        if isinstance(key, str) and key in self._words:
            return self._words[key].bits
        if isinstance(key, str) and key in self._literals:
            return [self._literals[key]]
        return self._named(key) if isinstance(key, str) and not LITERAL.fullmatch(key) else [self._literal(key)]

    def _named(self, name: str) -> list[Bit]:
        if name in self._literals and not self._formula.symbols:  # a search for each of many names would be slow
            return [self._literals[name]]
        return [bit for symbol in find_named(self._formula, name) for bit in symbol.bits]

    def _literal(self, item: int | str) -> int:
        try:
            if isinstance(item, bool):
                raise TypeError
            literal = int(item) if isinstance(item, str) else index(item)
        except TypeError:
            raise InputError(f"cannot {self._verb} {item!r}: it is neither a literal nor a name") from None
        variable, last = abs(literal), self._formula.variables
        is_name = isinstance(item, str) and self._uses[str(variable)] and self._literals.get(str(variable)) != variable
        hint = f'; for the variable that is named {variable}, write "{variable}" with its quotes' if is_name else ""
        if not 1 <= variable <= last:
            raise InputError(f"cannot {self._verb} {literal}: the formula has variables 1 to {last}{hint}")
        if is_name:
            self._warn(f"{literal} is taken as a variable's number{hint}")
        return literal


def by_literal(formula: Formula, weights: Mapping[Any, object]) -> Mapping[int, object]:
    """The same weights, with a literal in place of each name."""
    if not isinstance(weights, Mapping) or not (formula.names or formula.symbols):
        return weights
    finder, given = BitFinder(formula, refuse, "weigh"), dict[Any, object]()
    for key, weight in weights.items():
        literal = key
        if isinstance(key, str):
            bit, is_plain = finder.bit(re.sub(r"^(-?)([0-9]+)$", r'\1"\2"', key))  # text is a name, even of digits
            if not isinstance(bit, int):
                raise InputError(f"cannot weigh '{key}': no variable holds its value")
            literal = bit if is_plain else -bit
        if given.setdefault(literal, weight) != weight:
            raise InputError(f"weights[{key!r}]: literal {literal} already has another weight")
    return given
