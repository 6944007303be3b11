"""Read DIMACS CNF-XOR. A doubtful file gets a warning; a wrong one an InputError with its line."""

import re
from array import array
from collections.abc import Iterable
from typing import NoReturn

from xorc.errors import InputError, Warn
from xorc.formula.clauses import Clauses
from xorc.formula.comments import Comments
from xorc.formula.header import MAXSAT, Header, foreign_line, parse_header
from xorc.formula.numerals import parse_literals
from xorc.formula.source import decode
from xorc.formula.value import MAX_VARIABLES, Formula, Xor

_PLAIN = b"-0123456789 \t\n"
_LARGE_BYTES = 3 << 20
_XOR_LINES = re.compile(rb"(?:x ?+(?:-?[1-9][0-9]*+ )*+0\n)++")
_NOT_PLAIN = re.compile(rb"[^-0-9 \t\n]")
_LITERAL = re.compile(r"[-+]?0*[1-9][0-9]{0,17}|0+")


def parse_dimacs(blocks: Iterable[bytes], name: str, warn: Warn, ignore_weights: bool = False) -> Formula:
    parser = DimacsParser(name, warn, ignore_weights)
    for block in blocks:
        parser.feed(block)
    return parser.finish()


class DimacsParser:
    def __init__(self, name: str, warn: Warn, ignore_weights: bool) -> None:
        self.name, self.warn = name, warn
        self.comments = Comments(warn, ignore_weights)
        self.line, self.size = 1, 0
        self.header: Header | None = None
        self.header_place = ""
        self.flat = array("i")
        self.xors: list[Xor] = []
        self.open_xor: list[int] | None = None
        self.flat_before_last_xor = self.extensions = 0
        self.highest = (0, "")
        self.first_literal_place = self.last_literal_place = ""
        self.ended = False

    @property
    def place(self) -> str:
        return f"{self.name}:{self.line}"

    @property
    def in_clause(self) -> bool:
        return bool(self.flat) and self.flat[-1] != 0

    def fail(self, cause: str) -> NoReturn:
        self.check_not_maxsat()
        raise InputError(f"{self.place}: {cause}")

    def feed(self, block: bytes) -> None:
        """Take runs of plain clauses and of tidy XORs in bulk, and every other line by itself."""
        self.size += len(block)
        start = 0
        odd = _NOT_PLAIN.search(block) if block.translate(None, _PLAIN) else None
        while odd:
            line_start = block.rfind(b"\n", 0, odd.start()) + 1
            self.take_run(block[start:line_start])
            if xors := _XOR_LINES.match(block, line_start):
                start = xors.end()
                self.take_run(xors[0], is_xors=True)
            else:
                start = block.index(b"\n", line_start) + 1
                self.take_line(block[line_start:start])
            odd = _NOT_PLAIN.search(block, start)
        self.take_run(block[start:])

    def take_run(self, run: bytes, is_xors: bool = False) -> None:
        literals = None
        if run and self.header and self.open_xor is None and not self.ended and not (is_xors and self.in_clause):
            literals = parse_literals(run.replace(b"x", b""), self.header.variables, self.size > _LARGE_BYTES)
        if literals is None:  # line by line finds the fault, if there is one
            for line in run.splitlines():
                self.take_line(line)
            return
        if is_xors:
            self.xors += map(Xor.of, Clauses(literals))
            self.flat_before_last_xor = len(self.flat)
        else:
            self.flat += literals
        if not self.first_literal_place:
            first_line = self.line + run.count(b"\n", 0, len(run) - len(run.lstrip()))
            self.first_literal_place = f"{self.name}:{first_line}"
        last_line = self.line + run.rstrip().count(b"\n")
        self.last_literal_place = f"{self.name}:{last_line}"
        self.line += run.count(b"\n")

    def take_line(self, line: bytes) -> None:
        words = decode(line).split()
        match words:
            case []:
                pass
            case [first, *_] if first[0] != "c" and self.take_extension(words):
                self.extensions += 1
            case [first, *_] if first[0] == "c" or first in ("w", "vp"):
                self.comments.add(self.place, words)
            case ["p", *fields]:
                self.take_header(fields)
            case ["%"] | ["%", "0"]:
                self.ended = True
            case _ if self.ended:
                if words != ["0"]:
                    self.fail("constraints go on after the '%' that ends the formula")
            case _ if cause := foreign_line(words):
                self.fail(cause)
            case _:
                self.take_words(words)
        self.line += 1

    def take_extension(self, words: list[str]) -> bool:
        """A dialect with more kinds of constraint takes them here, and says whether the line was one."""
        return False

    def take_header(self, fields: list[str]) -> None:
        header = parse_header(self.place, fields)
        if self.header not in (None, header):
            self.fail(f"this header differs from the one at {self.header_place}")
        self.header, self.header_place = header, self.place

    def take_words(self, words: list[str]) -> None:
        self.first_literal_place = self.first_literal_place or self.place
        self.last_literal_place = self.place
        for word in words:
            if word == "x" or (word[0] == "x" and _LITERAL.fullmatch(word[1:])):
                if self.in_clause or self.open_xor is not None:
                    self.fail("an XOR starts before a 0 has ended the constraint before it")
                self.open_xor = []
                if word != "x":
                    self.take_literal(int(word[1:]))
            elif _LITERAL.fullmatch(word):
                self.take_literal(int(word.lstrip("0") or 0))
            else:
                self.fail(f"expected a literal, found {word[:40]!r}")

    def take_literal(self, literal: int) -> None:
        variable = abs(literal)
        if variable > self.highest[0]:
            self.highest = (variable, self.place)
            self.check_declared(*self.highest)
        if self.open_xor is None:
            self.flat.append(literal)
        elif literal:
            self.open_xor.append(literal)
        else:
            self.xors.append(Xor.of(self.open_xor))
            self.open_xor, self.flat_before_last_xor = None, len(self.flat)

    def check_declared(self, variable: int, place: str) -> None:
        if self.header and variable > self.header.variables:
            self.check_not_maxsat()
            raise InputError(f"{place}: variable {variable} is above the header's {self.header.variables}")
        if variable > MAX_VARIABLES:
            raise InputError(f"{place}: variable {variable} is past the limit of {MAX_VARIABLES}")

    def check_not_maxsat(self) -> None:
        """It shares a header with the 2020 competition, and starts each clause with a weight that is no literal."""
        if self.header and self.header.kind == "wcnf" and not self.comments.weighs_literals:
            raise InputError(f"{self.header_place}: {MAXSAT}")

    def finish(self) -> Formula:
        self.check_not_maxsat()
        self.check_terminated()
        self.check_projected()
        if self.in_clause or self.open_xor is not None:
            self.take_literal(0)
        highest = max(self.highest, self.comments.highest_shown)
        self.check_declared(*highest)
        if self.header:
            clauses = self.checked_against_header(self.header.clauses)
        elif self.flat or self.xors:
            self.warn(f"{self.name}:1: no 'p cnf' header; taking the highest variable, {highest[0]}, as the last")
            clauses = Clauses(self.flat)
        else:
            raise InputError(f"{self.name}:1: the file is empty: it has no header and no clause")
        variables = self.header.variables if self.header else highest[0]
        is_of_2020 = self.header is not None and self.header.is_weighted
        return self.comments.applied_to(Formula(variables, clauses, tuple(self.xors)), is_of_2020)

    def check_terminated(self) -> None:
        """Lines with no 0 between them are one clause only if the header or a final 0 leaves no doubt."""
        first_end = self.flat.index(0) if 0 in self.flat else len(self.flat)
        is_one_clause = not self.xors and self.open_xor is None and 0 < first_end >= len(self.flat) - 1
        expects_more = self.header.clauses > 1 if self.header else self.in_clause
        if is_one_clause and expects_more and self.first_literal_place != self.last_literal_place:
            raise InputError(f"{self.first_literal_place}: the clauses lack their final 0; end each one with a 0")

    def check_projected(self) -> None:
        if not self.header or not self.header.is_projected:
            return
        found, announced = self.comments.shown_count, self.header.shown
        if found is None and announced == 0:
            self.comments.add(self.header_place, ["vp"])
        elif found is None:
            kind = self.header.kind
            raise InputError(f"{self.header_place}: 'p {kind}' announces a projection, but there is no 'vp' line")
        elif announced not in (None, found):
            self.warn(f"{self.header_place}: the header announces {announced} counted variables, but there are {found}")

    def checked_against_header(self, announced: int) -> Clauses:
        clauses = Clauses(self.flat)
        found = len(clauses) + len(self.xors) + self.extensions
        if found > announced and self.ends_with_empty_clause():
            self.warn(f"{self.last_literal_place}: a lone 0 after the announced clauses; taking it as a trailer")
            while found > announced and self.ends_with_empty_clause():
                self.flat.pop()
                found -= 1
            clauses = Clauses(self.flat)
        if found != announced:
            hint = "the file may be cut short" if found < announced else "reading them all"
            self.warn(f"{self.header_place}: the header announces {announced} clauses, but there are {found}; {hint}")
        return clauses

    def ends_with_empty_clause(self) -> bool:
        return len(self.flat) > self.flat_before_last_xor and not any(self.flat[-2:])
