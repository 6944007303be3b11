"""DIMACS with cardinality constraints: KNF's `k 2 1 -2 3 0`, and the `1 -2 3 <= 2` of MiniCard and python-sat.

python-sat also writes weighted ones, as `w 5*1 2*-2 <= 6`. All other lines are read as in DIMACS.
"""

from xorc.errors import Warn
from xorc.formats.builder import FormulaBuilder
from xorc.formats.document import Document, parse_integer
from xorc.formats.sums import Addend, require_sum
from xorc.formula import Formula
from xorc.formula.reader import DimacsParser


def read(document: Document) -> Formula:
    parser = _CardinalityParser(document.name, document.warn, document.ignore_weights)
    parser.feed(document.data)
    base = parser.finish()
    builder = FormulaBuilder(lambda: parser.place, base.variables)
    for line, addends, low, high in parser.sums:
        parser.line = line
        require_sum(builder, addends, low, high)
    return builder.formula(base)


class _CardinalityParser(DimacsParser):
    def __init__(self, name: str, warn: Warn, ignore_weights: bool) -> None:
        super().__init__(name, warn, ignore_weights)
        self.sums: list[tuple[int, list[Addend], int | None, int | None]] = []

    def take_header(self, fields: list[str]) -> None:
        super().take_header(["cnf", *fields[1:]])

    def take_extension(self, words: list[str]) -> bool:
        match words:
            case ["k", bound, *terms, "0"]:
                relation = ">="
            case ["k", *_]:
                self.fail("expected 'k BOUND LITERALS 0' on one line")
            case [*terms, "<=" | ">=" as relation, bound] | [*terms, "<=" | ">=" as relation, bound, "0"]:
                pass
            case _:
                return False
        if self.in_clause or self.open_xor is not None or self.ended:
            self.fail("a cardinality constraint starts inside another constraint, or after the '%' that ends the file")
        pairs = [term.partition("*")[::2] for term in terms[1:]] if terms[:1] == ["w"] else [("1", t) for t in terms]
        addends = [(self._integer(weight, "a weight"), self._literal(literal)) for weight, literal in pairs]
        limit = self._integer(bound, "a bound")
        low, high = (limit, None) if relation == ">=" else (None, limit)
        self.sums.append((self.line, addends, low, high))
        return True

    def _literal(self, word: str) -> int:
        if not (literal := self._integer(word, "a literal")) or len(word) > 18:
            self.fail(f"expected a literal, found {word[:40]!r}")
        self.check_declared(abs(literal), self.place)
        return literal

    def _integer(self, word: str, what: str) -> int:
        if (number := parse_integer(word)) is None:
            self.fail(f"expected {what}, found {word[:40]!r}")
        return number
