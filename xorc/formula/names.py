"""Find the symbols that a user's name stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from xorc.errors import InputError
from xorc.formula.annotations import escape_word
from xorc.formula.symbols import Symbol

_ASSIGNMENT = re.compile(r"#([0-9]+)")
_INSTANCE = re.compile(r"[!@][0-9]+")
_PARTS = re.compile(r"(.*?)((?:\[\[|\.\.).*)?")
_LISTED = 12


def find_output(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    """The last assignment to the variable, or to each cell of the array."""
    return [max(history, key=assignment_number) for history in find_histories(symbols, name)]


def find_histories(symbols: Sequence[Symbol], name: str) -> list[list[Symbol]]:
    """For each cell of the one variable that `name` means, its assignments in order."""
    if not symbols:
        raise InputError(f"no symbol '{name}': the formula has no symbol map")
    wanted = escape_word(name)
    found = [symbol for symbol in symbols if wanted in _spellings(symbol)] or [
        symbol for symbol in symbols if any(form.endswith("::" + wanted) for form in _spellings(symbol))
    ]
    if not found:
        raise InputError(f"no symbol '{name}'; candidates: {_listing(_nearest(symbols, wanted))}")
    owners = sorted({_owner(symbol) for symbol in found})
    if len(owners) > 1:
        raise InputError(f"'{name}' is ambiguous; candidates: {_listing(owners)}")
    cells = defaultdict(list)
    for symbol in sorted(dict.fromkeys(found), key=assignment_number):
        cells[_ASSIGNMENT.sub("", symbol.name)].append(symbol)
    for history in cells.values():
        if len({symbol.name for symbol in history}) < len(history):
            raise InputError(f"'{name}' is ambiguous: the symbol map gives one assignment two different values")
    return [cells[cell] for cell in sorted(cells, key=lambda cell: (len(cell), cell))]


def assignment_number(symbol: Symbol) -> int:
    match = _ASSIGNMENT.search(symbol.name)
    return int(match[1]) if match else 0


def _split(symbol: Symbol) -> tuple[str, str]:
    """The name up to its first array index or struct member, and the rest."""
    match = _PARTS.fullmatch(symbol.name)
    assert match
    return match[1], match[2] or ""


def _owner(symbol: Symbol) -> str:
    return _ASSIGNMENT.sub("", _split(symbol)[0])


def _spellings(symbol: Symbol) -> set[str]:
    """The name with or without each kind of number, and cut at any index or member."""
    name = symbol.name
    forms = {name, _ASSIGNMENT.sub("", name), _INSTANCE.sub("", name), symbol.path}
    return forms | {form[: cut.start()] for form in forms for cut in re.finditer(r"\[\[|\.\.", form)}


def _nearest(symbols: Iterable[Symbol], name: str) -> list[str]:
    from difflib import SequenceMatcher

    families = {_INSTANCE.sub("", _owner(symbol)): symbol.family for symbol in symbols}

    def likeness(path: str) -> float:
        return max(SequenceMatcher(None, name, form).ratio() for form in (path, families[path]))

    return sorted(families, key=lambda path: ("__CPROVER" in path, -likeness(path), path))


def _listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more (see xorc info)" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more
