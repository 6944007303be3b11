"""A product of tables over variables with several values, as a weighted formula. Its formats share this.

A variable is the bits of its value's number. A table is a decision tree on its variables, which skips those that
do not matter in a branch. A leaf with 0 becomes a clause. The leaves with the commonest entry need nothing, and those
with each other entry share one gate, which carries the weight. Chavira and Darwiche use the same three savings, in
"Compiling Bayesian Networks with Local Structure".
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import prod

from xorc.errors import InputError
from xorc.formats.builder import FALSE, TRUE, FormulaBuilder
from xorc.formats.document import Document, WordStream
from xorc.formula import Formula
from xorc.formula.rationals import WEIGHT_DIGITS, parse_rational
from xorc.records import NamedTuple, replace

MAX_ENTRIES = 1 << 22
"""In all tables together. Each value of a variable counts as one too."""

Cube = tuple[int, ...]


class _Potential(NamedTuple):
    """A table. The last variable of its scope changes fastest."""

    scope: list[int]
    entries: list[Fraction]


class DiscreteNetwork:
    """Variables are numbered from 0, in the order in which they are added."""

    def __init__(self, document: Document, words: WordStream) -> None:
        self._words, self._asked, self._builder = words, document.asked, FormulaBuilder(lambda: document.name)
        self._names: list[list[str]] = []
        self._observed: dict[int, int] = {}
        self._tables: list[_Potential] = []
        self._numbers: dict[str, Fraction] = {}
        self._size = 0

    def reserve(self, entries: int) -> int:
        """Call this before a variable's values are read."""
        self._size += entries
        if not entries:
            self._words.fail("a variable needs at least one value")
        if self._size > MAX_ENTRIES:
            self._words.fail(f"the tables are past the limit of {MAX_ENTRIES} entries")
        return entries

    def reserve_table(self, scope: Sequence[int]) -> int:
        return self.reserve(prod(len(self._names[variable]) for variable in scope))

    def take_numbers(self, count: int) -> list[Fraction]:
        texts = self._words.take_many(count, f"{count} numbers")
        for at, text in enumerate(texts, self._words.at - count):
            if text not in self._numbers:
                try:
                    self._numbers[text] = number = parse_rational("", "number", text, WEIGHT_DIGITS)
                except InputError as error:
                    raise InputError(f"{self._words.place(at)}{error}") from None
                if number < 0:
                    self._words.fail(f"the entry {text[:40]} is negative; xorc takes no table of logarithms", at)
        return [self._numbers[text] for text in texts]

    def add_variable(self, name: str, values: Sequence[str], observed: int | None = None) -> None:
        if observed is not None or len(values) == 1:
            self._observed[len(self._names)] = observed or 0
        self._names.append([f"{name}={value}" for value in values])

    def add_table(self, scope: list[int], entries: list[Fraction]) -> None:
        table = _Potential([variable for variable in scope if len(self._names[variable]) > 1], entries)
        for variable in filter(self._observed.__contains__, table.scope):
            rest, slices = self._sliced(table, variable)
            table = _Potential(rest, slices[self._observed[variable]])
        self._tables.append(table)

    def formula(self) -> Formula:
        """All its variables are counted, since a weight applies only then. The bits determine the others."""
        gone = self._sum_out_leaves()
        codes = [[] if variable in gone else self._codes(variable) for variable in range(len(self._names))]
        # Mini-buckets group the tables in their order, and their bound is tighter if the uneven ones stay together.
        for table in sorted(self._tables, key=_unevenness, reverse=True):
            self._encode(_leaves([codes[variable] for variable in table.scope], table.entries, ()))
        for names, cubes in zip(self._names, codes):
            for name, cube in zip(names, cubes):
                self._builder.name(self._builder.all_of(cube), name)
        formula = self._builder.formula()
        return replace(formula, projection=None, weights=formula.weights or ())

    def _sliced(self, table: _Potential, variable: int) -> tuple[list[int], list[list[Fraction]]]:
        """The table's other variables, and its entries for each value of this one."""
        at, size = table.scope.index(variable), len(self._names[variable])
        run = prod(len(self._names[each]) for each in table.scope[at + 1 :])
        runs = [table.entries[start : start + run] for start in range(0, len(table.entries), run)]
        slices = [list(chain.from_iterable(runs[value::size])) for value in range(size)]
        return table.scope[:at] + table.scope[at + 1 :], slices

    def _sum_out_leaves(self) -> set[int]:
        """For a count, sum out each variable that only one table holds and no assumption names.

        Of a Bayesian network that leaves the ancestors of what is assumed or observed.
        """
        owners = {name: variable for variable, names in enumerate(self._names) for name in names}
        if self._asked is None or not owners.keys() >= set(self._asked):
            return set()
        kept, gone, holders = {owners[name] for name in self._asked}, set(), defaultdict(set)
        for at, table in enumerate(self._tables):
            for variable in table.scope:
                holders[variable].add(at)
        pending = list(holders)
        while pending:
            if len(holders[variable := pending.pop()]) == 1 and variable not in kept:
                gone.add(variable)
                rest, slices = self._sliced(self._tables[at := holders[variable].pop()], variable)
                sums = [sum(column[1:], column[0]) for column in zip(*slices)]
                if sums.count(sums[0]) == len(sums):
                    for other in rest:
                        holders[other].remove(at)
                    pending += rest
                    rest, sums = [], sums[:1]
                self._tables[at] = _Potential(rest, sums)
        return gone

    def _codes(self, variable: int) -> list[Cube]:
        """For each value, the bits that tell it from the others. Clauses forbid the numbers above the last."""
        last = len(self._names[variable]) - 1
        if variable in self._observed:
            return [(TRUE if value == self._observed[variable] else FALSE,) for value in range(last + 1)]
        bits = list(enumerate(self._builder.variable() for _ in range(last.bit_length())))[::-1]
        for at, bit in bits:
            if not last >> at & 1:
                self._builder.add([-bit, *(-higher for place, higher in bits if place > at and last >> place & 1)])
        return [
            tuple(bit if value >> at & 1 else -bit for at, bit in bits if (value >> at | 1) << at <= last)
            for value in range(last + 1)
        ]

    def _encode(self, leaves: Iterator[tuple[Cube, Fraction]]) -> None:
        builder, cubes = self._builder, defaultdict[Fraction, list[Cube]](list)
        for cube, entry in leaves:
            if entry:
                cubes[entry].append(cube)
            else:
                builder.add([-literal for literal in cube])
        common = max(cubes, key=lambda entry: len(cubes[entry]), default=Fraction(1))
        gates = [(self._gate(own), entry) for entry, own in cubes.items() if entry is not common]
        for gate, entry in gates:
            builder.weigh(gate, entry / common)
        if common != 1:  # one factor for all tables would outgrow the digits that a file may hold
            if not gates:
                builder.add([carrier := builder.variable()])
            for sign in (1, -1):
                builder.weigh(sign * (gates[0][0] if gates else carrier), common)

    def _gate(self, cubes: list[Cube]) -> int:
        match cubes:
            case [(one, other), opposite] if opposite == (-one, -other):
                return -self._builder.xor(one, other)
        return self._builder.any_of(map(self._builder.all_of, cubes))


def _unevenness(table: _Potential) -> Fraction:
    entries = set(filter(None, table.entries)) or {Fraction(1)}
    return max(entries) / min(entries)


def _leaves(codes: list[list[Cube]], entries: list[Fraction], path: Cube) -> Iterator[tuple[Cube, Fraction]]:
    if not codes:
        yield path, entries[0]
        return
    size = len(entries) // len(codes[0])
    if entries[size:] == entries[:-size]:
        yield from _leaves(codes[1:], entries[:size], path)
        return
    for start, cube in zip(range(0, len(entries), size), codes[0]):
        yield from _leaves(codes[1:], entries[start : start + size], path + cube)
