"""Write DIMACS for the strictest readers: single spaces, one constraint a line, one projection line."""

from collections.abc import Iterable, Iterator

from xorc.formula.annotations import annotation_lines, escape_word
from xorc.formula.value import Formula


def dimacs_chunks(formula: Formula) -> Iterator[bytes]:
    yield _lines(_preamble(formula))
    for run in formula.clauses.slices():
        # Only a lone 0 follows a space, so this ends every clause, an empty one too.
        text = (" %d" * len(run) % tuple(run)).replace(" 0", " 0\n").replace("\n ", "\n")
        yield text[1:].encode()
    yield _lines("x" + _joined(*xor.literals, 0) for xor in formula.xors)


def _preamble(formula: Formula) -> Iterator[str]:
    yield f"p cnf {formula.variables} {len(formula.clauses) + len(formula.xors)}"
    yield "c t mc" if formula.projection is None else "c t pmc"
    yield from annotation_lines(formula)
    for symbol in formula.symbols:
        yield _joined("c", escape_word(symbol.name), *symbol.bits)
    if formula.projection is not None:
        yield _joined("c p show", *formula.projection, 0)


def _joined(*words: object) -> str:
    return " ".join(map(str, words))


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()
