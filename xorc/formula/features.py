"""Find what a user's name stands for, among a program's symbols and a feature model's names."""

from xorc.errors import InputError
from xorc.formula.names import find_output
from xorc.formula.symbols import Symbol
from xorc.formula.value import Formula

_LISTED = 5


def find_named(formula: Formula, name: str) -> list[Symbol]:
    """A feature comes back as a symbol of one bit. Symbols go first, since any remark can look like a name."""
    literals = {each.literal for each in formula.names if each.text == name}
    literals = literals or {each.literal for each in formula.names if tightened(each.text) == tightened(name)}
    if formula.symbols or not formula.names:
        try:
            return find_output(formula.symbols, name)
        except InputError:
            if not literals:
                raise
    if not literals:
        raise InputError(f"no variable is named '{name}'; the nearest are {_nearest(formula, name)}")
    first, *others = sorted(literals, key=abs)
    if others:
        raise InputError(f"'{name}' is ambiguous: it names both variable {first} and {others[0]}")
    return [Symbol(name, (first,))]


def tightened(name: str) -> str:
    """People put spaces after commas where ProbLog does not.

    >>> tightened(" reach(a,  c)")
    'reach(a,c)'
    """
    return ",".join(" ".join(part.split()) for part in name.split(","))


def _nearest(formula: Formula, name: str) -> str:
    from difflib import get_close_matches

    spellings = {each.text.casefold(): each.text for each in formula.names}
    return ", ".join(spellings[near] for near in get_close_matches(name.casefold(), spellings, _LISTED, cutoff=0))
