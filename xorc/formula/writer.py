"""Write DIMACS for the strictest readers: single spaces, one constraint a line, one projection line."""

from collections.abc import Iterable, Iterator

from xorc.formula.annotations import annotation_lines, escape_word
from xorc.formula.clauses import Clauses
from xorc.formula.comments import parse_name
from xorc.formula.numerals import format_literals
from xorc.formula.symbols import parse_symbol
from xorc.formula.value import Formula, Name

_LARGE_LITERALS = 1_000_000


def dimacs_chunks(formula: Formula) -> Iterator[bytes]:
    if not formula.variables and formula.clauses:
        formula = formula.refuted()
    yield _lines(_preamble(formula))
    yield from _constraints(formula.clauses, b"")
    yield from _constraints(formula.xor_lines, b"x")


def _constraints(rows: Clauses, mark: bytes) -> Iterator[bytes]:
    for run in rows.slices():
        # No literal starts with 0, so this ends every row, an empty one too.
        text = format_literals(run, len(rows.flat) > _LARGE_LITERALS).replace(b" 0", b" 0\n")
        yield mark + text[1:].replace(b"\n ", b"\n" + mark)


def _preamble(formula: Formula) -> Iterator[str]:
    yield f"p cnf {formula.variables} {len(formula.clauses) + len(formula.xors)}"
    yield "c t " + "p" * (formula.projection is not None) + "w" * (formula.weights is not None) + "mc"
    yield from annotation_lines(formula)
    for symbol in formula.symbols:
        yield _joined("c", escape_word(symbol.name), *symbol.bits)
    yield from map(_name_line, formula.names)
    if formula.projection is not None:
        yield _joined("c p show", *formula.projection, 0)
    if formula.weights or formula.multiplier != 1:
        yield from _factors(formula)


def _name_line(name: Name) -> str:
    """A name that would not be read back from a plain comment is escaped, in an annotation."""
    words = [f"{name.literal}{'$' * name.is_auxiliary}", *name.text.split()]
    if name.text.isprintable() and parse_name(words) == name and not parse_symbol(words):
        return _joined("c", *words)
    return _joined("c xorc name", words[0], escape_word(name.text.replace("%", "%25")))


def _factors(formula: Formula) -> Iterator[str]:
    """Both literals are always written, since tools differ on what a missing one weighs."""
    from xorc.formula.rationals import format_rational

    for variable, true, false in formula.weights or ():
        yield f"c p weight {variable} {format_rational(true)} 0"
        yield f"c p weight -{variable} {format_rational(false)} 0"
    if formula.multiplier != 1:
        yield f"c MUST MULTIPLY BY {format_rational(formula.multiplier)} 0"


def _joined(*words: object) -> str:
    return " ".join(map(str, words))


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()
