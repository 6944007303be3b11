"""Fix a program's public inputs, and refuse whatever is not one.

Fixing a value that depends on the secret drops runs that an attacker could see, and so hides a leak.
"""

from collections.abc import Sequence

from xorc.errors import InputError, Warn
from xorc.formula import Clauses, Formula, Symbol
from xorc.formula.annotations import escape_word
from xorc.formula.features import find_named
from xorc.formula.names import assignment_number, find_entry, printable, shown_name
from xorc.records import replace


def bind(formula: Formula, bindings: Sequence[tuple[str, int]], outputs: Sequence[str], warn: Warn) -> Formula:
    """Keep the models in which each name holds its value on entry. Fewer models keep their distance."""
    from xorc.programs.freedom import Setting, require_free

    _require_whole_program(formula)
    seen = [symbol for name in outputs for symbol in find_named(formula, name)] if outputs else _counted(formula)
    settings = []
    for name, value in bindings:
        entry, shown = find_entry(formula.symbols, name), printable(name)
        if entry in seen:
            raise InputError(f"cannot set '{shown}': it is an output, and fixing it would hide the leak")
        settings.append(Setting(shown, entry, _literals(entry, shown, value)))
        _warn_if_overwritten(formula, entry, warn)
    require_free(formula, settings, seen, warn)
    units = Clauses.of([literal] for setting in settings for literal in setting.literals)
    steps = [f"set {escape_word(name)}={value:#x}" for name, value in bindings]
    return replace(formula, clauses=formula.clauses + units, passes=(*formula.passes, *steps))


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


def _require_whole_program(formula: Formula) -> None:
    """`simplify` keeps only what is counted, so it keeps the secrets only of a formula that counts its inputs."""
    has_inputs = False
    for step in (step.split()[0] for step in formula.passes):
        if step == "simplify" and not has_inputs:
            raise InputError(
                "cannot use --set after simplify, which removes what tells a public input from a value computed "
                "from the secret; use it on the formula as it was before"
            )
        has_inputs = step == "blast" or (has_inputs and step != "project")


def _counted(formula: Formula) -> list[Symbol]:
    """The outputs of a formula that is already projected: the widest symbols that it counts."""
    counted = set(formula.counted)
    inside = {symbol: variables for symbol in formula.symbols if (variables := symbol.variables) <= counted}
    return [symbol for symbol, own in inside.items() if own and not any(own < other for other in inside.values())]


def _literals(entry: Symbol, name: str, value: int) -> list[int]:
    width = len(entry.bits)
    if not -(1 << width - 1) <= value < 1 << width:
        raise InputError(f"{value:#x} does not fit the {width} bits of '{name}'")
    literals = []
    for at, bit in enumerate(entry.bits):
        wanted = value >> at & 1
        if isinstance(bit, int):
            literals.append(bit if wanted else -bit)
        elif bit == ("FALSE" if wanted else "TRUE"):
            raise InputError(f"'{name}' cannot be {value:#x} on entry: the program fixes its bit {at}")
    return literals


def _warn_if_overwritten(formula: Formula, entry: Symbol, warn: Warn) -> None:
    """CBMC gives a local variable a first value that nothing reads; the real input has another name."""
    others = [symbol for symbol in formula.symbols if symbol != entry]
    later = [symbol for symbol in others if symbol.path == entry.path]
    is_read = entry.variables & formula.mentioned or any(entry.variables & symbol.variables for symbol in others)
    if not later:
        return
    assigned, name = min(later, key=assignment_number).bits, shown_name(entry.name)
    sources = [other.name for other in others if other.bits == assigned != entry.bits and "#" not in other.spelling]
    if sources:
        source = shown_name(sources[0])
        warn(f"setting {name} may change nothing: it is then overwritten by {source}, which you can set")
    elif not is_read:
        warn(f"setting {name} changes nothing: the program never reads this value on entry")
