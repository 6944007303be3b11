"""Keep only the models in which some literals hold."""

import re
from collections.abc import Iterable
from dataclasses import replace
from operator import index

from xorc.errors import InputError
from xorc.formula import Clauses, Formula
from xorc.formula.features import find_named, tightened

_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


def assume(formula: Formula, assumptions: str | Iterable[int | str]) -> Formula:
    """Each assumption is a literal, a name, or a name after a minus sign. Weights stay as they are.

    >>> list(assume(Formula.of([[1, 2, 3]]), "1,-3").clauses)
    [[1, 2, 3], [1], [-3]]
    """
    try:
        items = _split(formula, assumptions) if isinstance(assumptions, str) else list(assumptions)
    except TypeError:
        raise InputError(f"expected a list of literals and names to assume, found {assumptions!r}") from None
    if not items:
        return formula
    units = [clause for item in items for clause in _clauses(formula, item)]
    step = "assume " + ",".join(str(item) for item in items)
    return replace(formula, clauses=formula.clauses + Clauses.of(units)).recorded(step)


def _split(formula: Formula, text: str) -> list[int | str]:
    """A name may hold spaces, so they part only numbers. It may hold commas too."""
    known = {tightened(name.text) for name in formula.names}
    longest = max((name.count(",") for name in known), default=0) + 1
    items: list[int | str] = []
    parts, at = text.split(","), 0
    while at < len(parts):
        if not (words := parts[at].split()):
            raise InputError(f"expected literals and names to assume, such as 3,-7,NAME, found {text[:40]!r}")
        if all(map(_LITERAL.fullmatch, words)):
            items += words
            at += 1
            continue
        ends = range(at + 1, min(at + longest, len(parts)) + 1)
        named = (end for end in ends if tightened(",".join(parts[at:end])).removeprefix("-") in known)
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


def _clauses(formula: Formula, item: int | str) -> list[list[int]]:
    if isinstance(item, str) and not _LITERAL.fullmatch(item):
        return _named_clauses(formula, item.removeprefix("-"), is_true=not item.startswith("-"))
    try:
        literal = int(item) if isinstance(item, str) else index(item)
    except TypeError:
        raise InputError(f"cannot assume {item!r}: it is neither a literal nor a name") from None
    if not 1 <= abs(literal) <= formula.variables:
        raise InputError(f"cannot assume {literal}: the formula has variables 1 to {formula.variables}")
    return [[literal]]


def _named_clauses(formula: Formula, name: str, is_true: bool) -> list[list[int]]:
    match [bit for symbol in find_named(formula, name) for bit in symbol.bits]:
        case [int(literal)]:
            return [[literal if is_true else -literal]]
        case ["TRUE" | "FALSE" as constant]:
            return [] if (constant == "TRUE") == is_true else [[]]
        case ["?"]:
            raise InputError(f"cannot assume '{name}': the formula does not hold its value")
        case bits:
            raise InputError(f"cannot assume '{name}': it has {len(bits)} bits, and only one can be true or false")
