"""Find what a user's name stands for, among a program's symbols and a feature model's names."""

import re
from collections import Counter
from collections.abc import Iterator

from xorc.errors import InputError
from xorc.formula.names import find_output, shown_name
from xorc.formula.symbols import Symbol
from xorc.formula.value import Formula

_LISTED = 5
_KCONFIG_TYPE = re.compile(r" (?:[a-z_]*bool|boolean|tristate|string|int|hex)(?: .*)?$")
_NUMBERING = re.compile(r"[!@#][0-9]+")


def find_named(formula: Formula, name: str) -> list[Symbol]:
    """A feature comes back as a symbol of one bit. Symbols go first, since any remark can look like a name."""
    literals = {each.literal for each in formula.names if each.text == name}
    if not literals:
        loose = tightened(unquoted(name))
        literals = {each.literal for each in formula.names if tightened(each.text) == loose}
        literals = literals or {each.literal for each in formula.names if _KCONFIG_TYPE.sub("", each.text) == loose}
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


def counted_symbols(formula: Formula) -> Iterator[tuple[str, Symbol]]:
    """The symbols whose bits are all counted, by the names that a sample gives them.

    CBMC's numbers are dropped from a name, unless it would then stand for two symbols.
    """
    counted, features = set(formula.counted), {name.text for name in formula.names}
    symbols = [each for each in dict.fromkeys(formula.symbols) if each.variables and "?" not in each.bits]
    symbols = [each for each in symbols if each.variables <= counted]
    short = [shown_name(_NUMBERING.sub("", each.spelling if "::" in each.spelling else each.name)) for each in symbols]
    uses = Counter(short)
    for name, symbol in zip(short, symbols):
        if len(symbol.bits) > 1 or name not in features:
            yield name if uses[name] == 1 else shown_name(symbol.name), symbol


def unquoted(name: str) -> str:
    """Double quotes tell a name such as "64" from a number."""
    return name[1:-1] if len(name) > 1 and name[0] == name[-1] == '"' else name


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
