"""Find the symbols that a user's name stands for, and spell names for files and for people."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from xorc.errors import InputError
from xorc.formula.annotations import escape_word
from xorc.formula.symbols import MEMBER, Symbol, unescape_marks

_ASSIGNMENT = re.compile(r"#([0-9]+)")
_INSTANCE = re.compile(r"[!@][0-9]+")
_INDEX = re.compile(r"\[\[([0-9A-F])\]\]")
_LISTED = 12


def escape_name(name: str) -> str:
    """Spell a name from another language so that no part of it reads as a number, scope or index.

    >>> escape_name("x!1 y")
    'x%211%20y'
    """
    return escape_word(re.sub(r"[%!@#:\[]|\.(?=\.)|^$", lambda match: f"%{ord(match[0] or ' '):02X}", name))


def blasted_name(name: str, is_input: bool, cell: int | None = None) -> str:
    """An input is assignment #1 of the symbol map, and whatever is computed #2."""
    return f"{escape_name(name)}#{1 if is_input else 2}" + ("" if cell is None else f"[[{cell}]]")


def shown_name(name: str) -> str:
    """A symbol's name, or a word of a pass, as the user wrote it.

    >>> shown_name("gr%C3%B6%C3%9Fe%211#1"), shown_name("f%3A%3Ax%233#2")
    ('größe!1#1', 'f::x#3')
    """
    from urllib.parse import unquote

    return printable(unquote(Symbol(name, ()).spelling))


def printable(text: str) -> str:
    """With line breaks and other control characters spelled out."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def matching(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    """Every assignment to every variable that the name could mean."""
    if not symbols:
        raise InputError(f"no symbol '{printable(name)}': the formula has no symbol map")
    if len(name) > 2 and name[0] == name[-1] == "|":  # SMT-LIB's quotes are no part of a name
        name = name[1:-1]
    wanted = escape_word(name)
    found = _exact(symbols, name) or [symbol for symbol in symbols if wanted in _spellings(symbol)]
    if not found:
        raise InputError(f"no symbol '{printable(name)}'; candidates: {_listing(_nearest(symbols, wanted))}")
    return found


def find_output(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    """The last assignment to the variable, or to each cell of the array."""
    found = matching(symbols, name)
    _require_one(name, {_owner(symbol) for symbol in found})
    last = [history[-1] for history in _histories(found, name)]
    parts = _parts(last)
    return [rest for symbol in last for rest in _uncovered(symbol, parts.get(_cell(symbol), []))]


def find_entry(symbols: Sequence[Symbol], name: str) -> Symbol:
    """The value on entry. Never a later one, which may depend on the secret: fixing it would hide a leak."""
    entries = [history[0] for history in _histories(matching(symbols, name), name)]
    if len({entry.bits for entry in entries}) > 1:  # an argument and its parameter are one input
        _require_one(name, {_cell(entry) for entry in entries})
    declared = {symbol.bits: symbol for symbol in symbols if is_input(symbol)}
    for entry in entries:
        first = min(assignment_number(symbol) for symbol in symbols if _cell(symbol) == _cell(entry))
        is_first = assignment_number(entry) <= min(first, 1) and entry.bits in declared
        if not is_first and not (is_input(entry) and _exact([entry], name)):
            raise InputError(
                f"cannot set '{printable(name)}': {shown_name(entry.name)} is computed by the program, "
                "not a value on entry"
            )
    return entries[0] if is_input(entries[0]) else declared[entries[0].bits]


def superseded(symbols: Sequence[Symbol]) -> set[Symbol]:
    """CBMC tracks an array or struct by its parts once it has split it, so a symbol for the whole is then stale."""
    parts = _parts(symbols)
    return {symbol for symbol in symbols if _cell(symbol) in parts}


def is_input(symbol: Symbol) -> bool:
    """Whether it is a first assignment or has no number. From SMT-LIB, that is whether it was declared."""
    return not (match := _ASSIGNMENT.search(symbol.name)) or int(match[1]) <= 1


def assignment_number(symbol: Symbol) -> int:
    match = _ASSIGNMENT.search(symbol.spelling)
    return int(match[1]) if match else 0


def same_variable(one: Symbol, other: Symbol) -> bool:
    return _owner(one) == _owner(other)


def _exact(symbols: Sequence[Symbol], name: str) -> list[Symbol]:
    escaped = escape_name(name)
    return [symbol for symbol in symbols if _ASSIGNMENT.sub("", symbol.name) == escaped and "::" not in symbol.name]


def _parts(symbols: Sequence[Symbol]) -> dict[str, list[Symbol]]:
    """For each symbol's cell, the symbols directly inside it, if there are any."""
    cells, parts = {_cell(symbol) for symbol in symbols}, defaultdict(list)
    for symbol in symbols:
        cell = _cell(symbol)
        if wholes := [whole for cut in MEMBER.finditer(cell) if (whole := cell[: cut.start()]) in cells]:
            parts[wholes[-1]].append(symbol)
    return parts


def _uncovered(whole: Symbol, parts: Sequence[Symbol]) -> Iterator[Symbol]:
    """What its parts leave of a symbol: the cells that they do not replace, or else as many unknown bits."""
    if not parts:
        yield whole
        return
    missing = len(whole.bits) - sum(len(part.bits) for part in parts)
    if missing <= 0:
        return
    # CBMC has written indices in decimal and in hexadecimal, so only one digit is beyond doubt.
    places = [_INDEX.fullmatch(_cell(part), len(_cell(whole))) for part in parts]
    width = len(parts[0].bits)
    if width and all(places) and all(len(part.bits) == width for part in parts):
        taken = {int(place[1], 16) for place in places if place}
        yield Symbol(whole.name, tuple(bit for at, bit in enumerate(whole.bits) if at // width not in taken))
    else:
        yield Symbol.unknown(whole.name, missing)


def _require_one(name: str, candidates: set[str]) -> None:
    if len(candidates) > 1:
        raise InputError(f"'{printable(name)}' is ambiguous; candidates: {_listing(sorted(candidates))}")


def _histories(symbols: Iterable[Symbol], name: str) -> list[list[Symbol]]:
    """Each cell's assignments, in order."""
    cells = defaultdict(list)
    for symbol in sorted(dict.fromkeys(symbols), key=assignment_number):
        cells[_cell(symbol)].append(symbol)
    for history in cells.values():
        if len({symbol.spelling for symbol in history}) < len(history):
            raise InputError(f"'{printable(name)}' is ambiguous: the symbol map gives one assignment two values")
    return list(cells.values())


def _cell(symbol: Symbol) -> str:
    return _ASSIGNMENT.sub("", symbol.spelling)


def _owner(symbol: Symbol) -> str:
    """The whole array or struct that a cell belongs to."""
    return MEMBER.split(_cell(symbol))[0]


def _spellings(symbol: Symbol) -> set[str]:
    """The name with or without each kind of number and each outer scope, cut at any index or member."""
    forms = {symbol.name, symbol.spelling, _cell(symbol), _INSTANCE.sub("", symbol.spelling), symbol.path}
    forms |= {form[: cut.start()] for form in forms for cut in MEMBER.finditer(form)}
    forms |= {form[cut.end() :] for form in forms for cut in re.finditer("::", form)}
    return forms | {unescape_marks(form) for form in forms if "%" in form}


def _nearest(symbols: Iterable[Symbol], name: str) -> list[str]:
    from difflib import SequenceMatcher

    families = {_INSTANCE.sub("", _owner(symbol)): symbol.family for symbol in symbols}

    def likeness(path: str) -> float:
        return max(SequenceMatcher(None, name, form).ratio() for form in (path, families[path]))

    return sorted(families, key=lambda path: ("__CPROVER" in path, -likeness(path), path))


def _listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more (see xorc info)" if len(names) > _LISTED else ""
    return ", ".join(map(shown_name, names[:_LISTED])) + more
