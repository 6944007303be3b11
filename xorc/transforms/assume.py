"""Keep only the models in which some literals hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from xorc.errors import InputError, Warn, refuse
from xorc.formula import Clauses, Formula
from xorc.formula.symbols import Bit
from xorc.formula.value import listed
from xorc.records import replace
from xorc.transforms.naming import BitFinder, split_items

Assumptions = str | Iterable[int | str] | Mapping[Any, int]
"""Text as `--assume` takes it; literals and names; or the value of each variable or name."""


def assume(formula: Formula, assumptions: Assumptions, warn: Warn = refuse) -> Formula:
    """Each assumption is a literal, a name, or a name after a minus sign. Weights stay as they are.

    >>> list(assume(Formula.of([[1, 2, 3]]), "1,-3").clauses)
    [[1, 2, 3], [1], [-3]]
    """
    given, finder = collected(assumptions), BitFinder(formula, warn, "assume")
    if isinstance(given, dict):
        units = [unit for key, value in given.items() for unit in _holding(key, finder.of_key(key), value)]
        words = [f"{key}={int(value)}" for key, value in given.items()]
    else:
        items = split_items(formula, given, "assume") if isinstance(given, str) else given
        signed, words = map(finder.bit, items), list(map(str, items))
        units = [unit for word, (bit, is_plain) in zip(words, signed) for unit in _holding(word, [bit], is_plain)]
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
