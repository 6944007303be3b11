"""Biere's AIGER 1.9, in text and binary, for circuits with no latches. The inputs are counted.

Each input, output and bad state is a name. It is also a symbol, as in a program, so that `leak --set` can fix an
input. The signals `a[0]`, `a[1]` and so on are also one symbol, `a`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NoReturn

from xorc.formats.builder import FALSE, FormulaBuilder
from xorc.formats.document import Document
from xorc.formula import Formula, Symbol
from xorc.formula.names import blasted_name
from xorc.formula.source import decode

_SYMBOL = re.compile(r"([ilobcjf][0-9]{1,18})[ \t](.+)")
_DIFFERENCE = re.compile(rb"[\x80-\xff]{0,9}[\x00-\x7f]")
_BUS = re.compile(r"(.+)\[(0|[1-9][0-9]{0,8})\]")


def read(document: Document) -> Formula:
    lines = _AigerLines(document)
    kind, *header = lines.take("a header").split()
    if not 5 <= len(sizes := lines.numbers_in(header)) <= 9:
        lines.fail("expected a header of the form 'aag M I L O A'")
    last, inputs, latches, outputs, ands, bad, constraints, *liveness = [*sizes, 0, 0]
    if latches or any(liveness):
        what = "latches" if latches else "justice or fairness properties"
        lines.fail(f"the circuit has {what}, and xorc reads combinational circuits only; unroll it, as aigunroll does")
    builder = FormulaBuilder(lambda: f"{document.name}:{lines.number}")
    builder.check_room(inputs + ands)
    is_binary, lines.highest = kind == b"aig", 2 * last + 1
    if is_binary and last != inputs + ands:
        lines.fail(f"the header's highest variable is {last}, but there are {inputs + ands} inputs and gates")

    nodes, signals = {0: FALSE}, {}
    for at in range(inputs):
        variable = at + 1 if is_binary else lines.new_variable(lines.literals(1, "an input")[0])
        signals[f"i{at}"] = nodes[variable] = builder.variable()
    counts = {"o": outputs, "b": bad, "c": constraints}
    roots = {f"{key}{at}": lines.literals(1, "one literal")[0] for key, count in counts.items() for at in range(count)}

    def literal(coded: int) -> int:
        if coded >> 1 not in nodes:
            document.fail(lines.first_use[coded >> 1], f"literal {coded} is neither an input nor a gate")
        return -nodes[coded >> 1] if coded & 1 else nodes[coded >> 1]

    for variable, left, right in lines.binary_gates(inputs, ands) if is_binary else lines.text_gates(ands):
        nodes[variable] = builder.all_of([literal(left), literal(right)])
    signals |= {key: literal(coded) for key, coded in roots.items()}
    for at in range(constraints):
        builder.add([signals[f"c{at}"]])
    names = lines.symbols(signals)
    for is_input, keys in (True, "i"), (False, "ob"):
        _name_signals(builder, [(names[key], each) for key, each in signals.items() if key[0] in keys], is_input)
    return builder.formula()


def _name_signals(builder: FormulaBuilder, signals: list[tuple[str, int]], is_input: bool) -> None:
    buses, taken = defaultdict[str, list[tuple[int, int]]](list), dict(signals)
    for name, literal in signals:
        builder.name(literal, name)
        builder.symbols.append(Symbol(blasted_name(name, is_input), (literal,)))
        if match := _BUS.fullmatch(name):
            buses[match[1]].append((int(match[2]), literal))
    for name, bits in buses.items():
        places, literals = zip(*sorted(bits))
        if name not in taken and places == tuple(range(len(bits))):
            builder.symbols.append(Symbol(blasted_name(name, is_input), literals))


class _AigerLines:
    """Literals are AIGER's here: twice the variable, plus 1 if negated."""

    def __init__(self, document: Document) -> None:
        self._document, self._data = document, document.data
        self._at = self.number = self.highest = 0
        self._defined = {0}
        self.first_use: dict[int, int] = {}

    def fail(self, cause: str) -> NoReturn:
        self._document.fail(self.number, cause)

    def take(self, what: str) -> bytes:
        return self._next() or self.fail(f"expected {what}, but the file ends; it may be cut short")

    def numbers_in(self, words: list[bytes]) -> list[int]:
        for word in words:
            if not word.isdigit() or len(word) > 18:
                self.fail(f"expected a number, found {decode(word[:40])!r}")
        return list(map(int, words))

    def literals(self, count: int, what: str) -> list[int]:
        literals = self.numbers_in(self.take(what).split())
        if len(literals) != count:
            self.fail(f"expected {what}, found {len(literals)} numbers")
        for each in literals:
            if each > self.highest:
                self.fail(f"literal {each} is above the header's highest variable, {self.highest >> 1}")
            self.first_use.setdefault(each >> 1, self.number)
        return literals

    def new_variable(self, literal: int) -> int:
        if literal & 1 or literal >> 1 in self._defined:
            self.fail(f"literal {literal} cannot be defined: it is negated, constant or defined already")
        self._defined.add(literal >> 1)
        return literal >> 1

    def text_gates(self, count: int) -> Iterator[tuple[int, int, int]]:
        """Each gate after its inputs. The file may have them in any order."""
        gates = {}
        for _ in range(count):
            output, left, right = self.literals(3, "a gate's three literals")
            gates[self.new_variable(output)] = left, right
        sorter = TopologicalSorter({each: (left >> 1, right >> 1) for each, (left, right) in gates.items()})
        try:
            return ((each, *gates[each]) for each in list(sorter.static_order()) if each in gates)
        except CycleError as error:
            variable = error.args[1][0]
            self._document.fail(self.first_use[variable], f"gate {2 * variable} depends on itself")

    def binary_gates(self, inputs: int, count: int) -> Iterator[tuple[int, int, int]]:
        for variable in range(inputs + 1, inputs + count + 1):
            left = 2 * variable - self._difference()
            right = left - self._difference()
            if not 0 <= right <= left < 2 * variable:
                self.fail(f"the binary gates after this line are damaged, at gate {2 * variable}")
            yield variable, left, right

    def symbols(self, signals: dict[str, int]) -> dict[str, str]:
        """The name of each signal, which is its key, such as `o0`, unless the file gives one."""
        names = {key: key for key in signals}
        while (line := decode(self._next())) and line.split(maxsplit=1)[:1] != ["c"]:
            if not (match := _SYMBOL.fullmatch(line)) or names.get(match[1]) != match[1]:
                self.fail(f"expected a symbol for a signal that has none, such as 'i0 NAME', found {line[:40]!r}")
            names[match[1]] = match[2]
        return names

    def _difference(self) -> int:
        """Seven bits a byte, from the lowest. The last byte has its top bit clear."""
        if not (match := _DIFFERENCE.match(self._data, self._at)):
            self.fail("the binary gates after this line are damaged or cut short")
        self._at = match.end()
        return sum((byte & 0x7F) << 7 * at for at, byte in enumerate(match[0]))

    def _next(self) -> bytes:
        """The next line that is not blank, or nothing at the end."""
        line = b""
        while not line and self._at < len(self._data):
            end = self._data.find(b"\n", self._at) + 1 or len(self._data)
            line, self._at, self.number = self._data[self._at : end].strip(), end, self.number + 1
        return line
