"""Cozman's Interchange Format for Bayesian networks, version 0.15, as JavaBayes, bnlearn and pgmpy write it."""

import re
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import fsum

from xorc.formats.document import Document, WordStream
from xorc.formats.network import DiscreteNetwork
from xorc.formula import Formula
from xorc.formula.features import unquoted

TOLERANCE = 1e-5
"""A row may miss 1 by this much, since files round their numbers."""

# Commas and bars only part words, as white space does.
_WORD = re.compile(r'//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|("[^"\n]*"|[{}()\[\];]|(?:[^\s{}()\[\];,|/]|/(?!\*))++)')
_MARKS = frozenset("{}()[];")


def read(document: Document) -> Formula:
    return _BifParser(document).formula()


class _BifParser:
    def __init__(self, document: Document) -> None:
        self._warn, self._words = document.warn, WordStream(document, _WORD)
        self._network = DiscreteNetwork(document, self._words)
        self._numbers: dict[str, int] = {}
        self._values: list[dict[str, int]] = []
        self._declared_at: list[int] = []
        self._parents: dict[int, list[int]] = {}
        self._uneven: list[tuple[int, float]] = []

    def formula(self) -> Formula:
        words, tables = self._words, []
        while words.peek():
            keyword = words.take("a block")
            if keyword == "variable":
                self._variable()
            elif keyword in ("network", "probability"):  # a table may come before its variables
                tables += [words.at] * (keyword == "probability")
                self._skip_to("{")
                self._skip_to("}")
            else:
                words.refuse("a block: network, variable or probability")
        if not self._numbers:
            words.fail("the network has no variables")
        for words.at in tables:
            self._probability()
        self._check()
        return self._network.formula()

    def _check(self) -> None:
        words, names = self._words, list(self._numbers)
        for variable, name in enumerate(names):
            if variable not in self._parents:
                words.fail(f"{name!r} has no probability block; the file may be cut short", self._declared_at[variable])
        try:
            TopologicalSorter(self._parents).prepare()
        except CycleError as error:
            variable = error.args[1][0]
            words.fail(f"{names[variable]!r} is its own ancestor", self._declared_at[variable])
        if self._uneven:
            (at, total), *others = self._uneven
            more = f", and {len(others)} more rows miss 1 too" * bool(others)
            self._warn(f"{words.place(at)}: a row adds up to {total:.8g}{more}; the numbers are used as they are")

    def _variable(self) -> None:
        words, at = self._words, self._words.at
        name, *more = self._names("{") or words.refuse("a variable's name")
        if more or name in self._numbers:
            words.fail(f"expected the name of a new variable, found {' '.join([name, *more])[:40]!r}", at)
        self._skip_properties()
        for word in ("type", "discrete", "["):
            words.expect(word)
        size = words.natural("the number of values")
        self._network.reserve(size)
        for word in ("]", "{"):
            words.expect(word)
        values = self._names("}")
        if not len(values) == len(set(values)) == size:
            words.fail(
                f"{name!r} announces {size} values, but lists {len(set(values))} different ones in {len(values)}"
            )
        words.take_if(";")
        self._skip_properties()
        words.expect("}")
        self._numbers[name] = len(self._values)
        self._values.append({value: number for number, value in enumerate(values)})
        self._declared_at.append(at)
        self._network.add_variable(name, values)

    def _probability(self) -> None:
        words, at = self._words, self._words.at
        words.expect("(")
        names = self._names(")") or words.refuse("a variable")
        for name in names:
            if name not in self._numbers:
                words.fail(f"no variable is named {name!r}")
        child, *parents = (self._numbers[name] for name in names)
        if child in self._parents or len(set(names)) < len(names):
            words.fail(f"{names[0]!r} has a probability block already, or this one has a variable twice")
        self._parents[child] = parents
        width = len(self._values[child])
        height = self._network.reserve_table([*parents, child]) // width
        rows: dict[int | None, list[Fraction]] = {}
        words.expect("{")
        while self._skip_properties() != "}":
            start, keyword = words.at, words.take("a row")
            if keyword == "table":  # here the child's value changes slowest
                numbers = self._network.take_numbers(height * width)
                given: dict[int | None, list[Fraction]] = {row: numbers[row::height] for row in range(height)}
            elif keyword in ("(", "default"):
                given = {self._row_number(parents) if keyword == "(" else None: self._network.take_numbers(width)}
            else:
                words.refuse("a row, 'table' or 'default'")
            words.expect(";")
            for row, numbers in given.items():
                if rows.setdefault(row, numbers) is not numbers:
                    words.fail("this row is given twice", start)
                if abs((total := fsum(map(_rounded, numbers))) - 1) > TOLERANCE:
                    self._uneven.append((start, total))
        if len(rows) < height and None not in rows:
            words.fail(f"{names[0]!r} needs {height} rows or a default, and has {len(rows)}", at)
        entries = [each for row in range(height) for each in rows.get(row) or rows[None]]
        self._network.add_table([*parents, child], entries)

    def _row_number(self, parents: list[int]) -> int:
        values, row = self._names(")"), 0
        if len(values) != len(parents):
            self._words.fail(f"expected a value for each of {len(parents)} parents, found {len(values)}")
        for parent, value in zip(parents, values):
            if value not in self._values[parent]:
                self._words.fail(f"{list(self._numbers)[parent]!r} has no value {value!r}")
            row = row * len(self._values[parent]) + self._values[parent][value]
        return row

    def _names(self, end: str) -> list[str]:
        names = []
        while (word := self._words.take(f"'{end}'")) != end:
            if word in _MARKS:
                self._words.refuse(f"a name or '{end}'")
            names.append(unquoted(word))
        return names

    def _skip_properties(self) -> str:
        """Returns the next word."""
        while self._words.take_if("property"):
            self._skip_to(";")
        return self._words.peek()

    def _skip_to(self, end: str) -> None:
        try:
            self._words.at = self._words.words.index(end, self._words.at) + 1
        except ValueError:
            self._words.fail(f"a '{end}' is missing; the file may be cut short")


def _rounded(number: Fraction) -> float:
    """A float has no room for the largest numbers that a file can hold."""
    return (
        number.numerator / number.denominator
        if number.numerator.bit_length() < 900
        else float(min(number, Fraction(10**300)))
    )
