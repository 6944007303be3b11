"""Find the symbols that a user's name stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from xorc.errors import InputError
from xorc.formula.annotations import escape_word
from xorc.formula.symbols import MEMBER, Symbol

_ASSIGNMENT = re.compile(r"#([0-9]+)")
_INSTANCE = re.compile(r"[!@][0-9]+")
_LISTED = 12


def escape_name(name: str) -> str:
    """Spell a name from another language so that no part of it reads as a number, scope or index.

    >>> escape_name("x!1 y")
    'x%211%20y'
    """
    return escape_word(re.sub(r"[%!@#:\[]|\.(?=\.)|^$", lambda match: f"%{ord(match[0] or ' '):02X}", name))


def find_output(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    """The last assignment to the variable, or to each cell of the array."""
    found = _matches(symbols, name)
    _require_one(name, {_owner(symbol) for symbol in found})
    # CBMC tracks an array by its cells once it has split it, so a symbol for the whole is then stale.
    found = [symbol for symbol in found if _cell(symbol) != _owner(symbol)] or found
    return [history[-1] for history in _histories(found, name)]


def find_entry(symbols: Sequence[Symbol], name: str) -> Symbol:
    """The value on entry. Never a later one, which may depend on the secret: fixing it would hide a leak."""
    entries = [history[0] for history in _histories(_matches(symbols, name), name)]
    if len({entry.bits for entry in entries}) > 1:  # an argument and its parameter are one input
        _require_one(name, {_cell(entry) for entry in entries})
    for entry in entries:
        first = min(assignment_number(symbol) for symbol in symbols if _cell(symbol) == _cell(entry))
        if assignment_number(entry) > min(first, 1):
            raise InputError(f"cannot set '{name}': {entry.name} is computed by the program, not a value on entry")
    return entries[0]


def _matches(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    if not symbols:
        raise InputError(f"no symbol '{name}': the formula has no symbol map")
    wanted = escape_word(name)
    found = [symbol for symbol in symbols if _cell(symbol) == escape_name(name) and "::" not in symbol.name]
    found = found or [symbol for symbol in symbols if wanted in _spellings(symbol)]
    if not found:
        raise InputError(f"no symbol '{name}'; candidates: {_listing(_nearest(symbols, wanted))}")
    return found


def _require_one(name: str, candidates: set[str]) -> None:
    if len(candidates) > 1:
        raise InputError(f"'{name}' is ambiguous; candidates: {_listing(sorted(candidates))}")


def _histories(symbols: Iterable[Symbol], name: str) -> list[list[Symbol]]:
    """Each cell's assignments, in order."""
    cells = defaultdict(list)
    for symbol in sorted(dict.fromkeys(symbols), key=assignment_number):
        cells[_cell(symbol)].append(symbol)
    for history in cells.values():
        if len({symbol.name for symbol in history}) < len(history):
            raise InputError(f"'{name}' is ambiguous: the symbol map gives one assignment two values")
    return list(cells.values())


def assignment_number(symbol: Symbol) -> int:
    match = _ASSIGNMENT.search(symbol.name)
    return int(match[1]) if match else 0


def _cell(symbol: Symbol) -> str:
    return _ASSIGNMENT.sub("", symbol.name)


def _owner(symbol: Symbol) -> str:
    """The whole array or struct that a cell belongs to."""
    return MEMBER.split(_cell(symbol))[0]


def _spellings(symbol: Symbol) -> set[str]:
    """The name with or without each kind of number and each outer scope, cut at any index or member."""
    forms = {symbol.name, _cell(symbol), _INSTANCE.sub("", symbol.name), symbol.path}
    forms |= {form[: cut.start()] for form in forms for cut in MEMBER.finditer(form)}
    return forms | {form[cut.end() :] for form in forms for cut in re.finditer("::", form)}


def _nearest(symbols: Iterable[Symbol], name: str) -> list[str]:
    from difflib import SequenceMatcher

    families = {_INSTANCE.sub("", _owner(symbol)): symbol.family for symbol in symbols}

    def likeness(path: str) -> float:
        return max(SequenceMatcher(None, name, form).ratio() for form in (path, families[path]))

    return sorted(families, key=lambda path: ("__CPROVER" in path, -likeness(path), path))


def _listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more (see xorc info)" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more
