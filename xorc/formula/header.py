"""The `p` line, lists of variables, and the names of the formats that look like DIMACS CNF but are not."""

import re
from collections.abc import Sequence

from xorc.errors import InputError
from xorc.formula.value import MAX_VARIABLES
from xorc.records import NamedTuple

_COUNT = re.compile(r"[0-9]{1,18}")
VARIABLE = re.compile(r"\+?[0-9]{1,18}")
MAXSAT = "xorc does not read WCNF (MaxSAT); it takes 'p wcnf' only with 'w LITERAL WEIGHT' lines and no top weight"
_KINDS = ("cnf", "pcnf", "wcnf", "wpcnf")
_OTHER_FORMATS = {"qcnf": "QDIMACS", "dnf": "DNF"}


class Header(NamedTuple):
    variables: int
    clauses: int
    kind: str = "cnf"
    """The 2020 competition put a `p` before it if `vp` lines hold a projection, and a `w` if `w` lines hold weights."""
    shown: int | None = None

    @property
    def is_projected(self) -> bool:
        return "p" in self.kind

    @property
    def is_weighted(self) -> bool:
        return "w" in self.kind


def parse_header(place: str, fields: Sequence[str]) -> Header:
    """Take the words after `p`."""
    kind = fields[0].lower() if fields else ""
    if kind in _OTHER_FORMATS:
        raise InputError(f"{place}: xorc does not read {_OTHER_FORMATS[kind]}, only 'p cnf'")
    if len(fields) < 3 or kind not in _KINDS or not all(map(_COUNT.fullmatch, fields[1:3])):
        raise InputError(f"{place}: expected a header of the form 'p cnf VARIABLES CLAUSES'")
    variables, clauses = int(fields[1]), int(fields[2])
    if variables > MAX_VARIABLES:
        raise InputError(f"{place}: {variables} variables is past the limit of {MAX_VARIABLES}")
    if kind == "wcnf" and fields[3:]:
        raise InputError(f"{place}: {MAXSAT}")
    has_shown = "p" in kind and fields[3:] and _COUNT.fullmatch(fields[3])
    return Header(variables, clauses, kind, int(fields[3]) if has_shown else None)


def parse_variables(place: str, words: Sequence[str]) -> set[int]:
    """The list in a projection's line."""
    for word in words:
        if not VARIABLE.fullmatch(word):
            raise InputError(f"{place}: expected a variable in the projection, found {word[:40]!r}")
    return set(map(int, words)) - {0}


def foreign_line(words: Sequence[str]) -> str | None:
    """Why a line that is no constraint of ours is refused, if it is known from another format."""
    match words:
        case ["a" | "e", *_]:
            return "a quantifier line: xorc does not read QDIMACS; use 'c p show' to project"
        case [first, *_] if first[0] in "(;":
            return "this looks like SMT-LIB, not DIMACS; xorc blast compiles it"
        case [first, *_] if first.startswith(("//", "/*", "#include", "#define", "#if")):
            return "this looks like C, not DIMACS; xorc leak measures it, and xorc blast compiles it"
        case ["h", *_]:
            return "a hard clause: xorc does not read WCNF (MaxSAT)"
        case ["k", *_] | [*_, "<=" | ">=", _]:
            return "a cardinality constraint needs the header 'p knf' or 'p cnf+'"
        case ["b", *_] | [*_, "<=" | ">=" | "=", _, ";"]:
            return "xorc reads pseudo-Boolean constraints only from a file that is all OPB"
    return None
