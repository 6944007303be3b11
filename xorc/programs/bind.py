"""Fix a program's public input to a value."""

from dataclasses import replace

from xorc.errors import InputError, Warn
from xorc.formula import Clauses, Formula, Symbol
from xorc.formula.annotations import escape_word
from xorc.formula.names import assignment_number, find_entry


def bind(formula: Formula, name: str, value: int, warn: Warn) -> Formula:
    """Keep the models in which `name` holds `value` on entry. Fewer models keep their distance."""
    entry = find_entry(formula.symbols, name)
    width = len(entry.bits)
    if not -(1 << width - 1) <= value < 1 << width:
        raise InputError(f"{value:#x} does not fit the {width} bits of '{name}'")
    units = []
    for at, bit in enumerate(entry.bits):
        wanted = value >> at & 1
        if isinstance(bit, int):
            units.append([bit if wanted else -bit])
        elif bit == ("FALSE" if wanted else "TRUE"):
            raise InputError(f"'{name}' cannot be {value:#x} on entry: the program fixes its bit {at}")
    _warn_if_overwritten(formula, entry, warn)
    bound = replace(formula, clauses=formula.clauses + Clauses.of(units))
    return bound.recorded(f"set {escape_word(name)}={value:#x}")


def parse_binding(text: str) -> tuple[str, int]:
    """Read NAME=VALUE, with a value as C or SMT-LIB writes it.

    >>> parse_binding("guess=#xff"), parse_binding("x=-1"), parse_binding("on=true")
    (('guess', 255), ('x', -1), ('on', 1))
    """
    name, _, value = text.rpartition("=")
    spelled = value.strip().lower().replace("#", "0", 1)
    try:
        if name.strip():
            return name.strip(), int({"true": "1", "false": "0"}.get(spelled, spelled), 0)
    except ValueError:
        pass
    raise InputError(f"expected NAME=VALUE with a value such as 42, -1, 0x2a or true, found {text!r}")


def _warn_if_overwritten(formula: Formula, entry: Symbol, warn: Warn) -> None:
    """CBMC gives a local variable a first value that nothing reads; the real input has another name."""
    others = [symbol for symbol in formula.symbols if symbol != entry]
    later = [symbol for symbol in others if symbol.path == entry.path]
    is_read = entry.variables & formula.mentioned or any(entry.variables & symbol.variables for symbol in others)
    if not later:
        return
    assigned = min(later, key=assignment_number).bits
    sources = [other.name for other in others if other.bits == assigned != entry.bits and "#" not in other.name]
    if sources:
        warn(f"setting {entry.name} may change nothing: it is then overwritten by {sources[0]}, which you can set")
    elif not is_read:
        warn(f"setting {entry.name} changes nothing: the program never reads this value on entry")
