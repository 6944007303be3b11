"""Find what a user's name stands for, among a program's symbols and a feature model's names."""

from xorc.errors import InputError
from xorc.formula.names import find_output
from xorc.formula.symbols import Symbol
from xorc.formula.value import Formula

_LISTED = 5


def find_named(formula: Formula, name: str) -> list[Symbol]:
    """A feature comes back as a symbol of one bit. Symbols go first, since any remark can look like a name."""
    variables = sorted({each.variable for each in formula.names if each.text == name})
    if formula.symbols or not formula.names:
        try:
            return find_output(formula.symbols, name)
        except InputError:
            if not variables:
                raise
    if not variables:
        raise InputError(f"no variable is named '{name}'; the nearest are {_nearest(formula, name)}")
    if len(variables) > 1:
        raise InputError(f"'{name}' is ambiguous: it names both variable {variables[0]} and {variables[1]}")
    return [Symbol(name, (variables[0],))]


def _nearest(formula: Formula, name: str) -> str:
    from difflib import get_close_matches

    spellings = {each.text.casefold(): each.text for each in formula.names}
    return ", ".join(spellings[near] for near in get_close_matches(name.casefold(), spellings, _LISTED, cutoff=0))
