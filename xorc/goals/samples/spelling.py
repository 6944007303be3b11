"""From a row to what a user reads: literals, a line of text, and values by name."""

from array import array
from bisect import bisect_left
from collections import Counter
from functools import cached_property
from itertools import groupby
from operator import mul

from xorc.algorithms.sampling.columns import Row
from xorc.formula import Formula
from xorc.goals.samples.law import Law, Sample

_SIGNS = bytes.maketrans(b"\0\1", b"-\0")
_FACTORS = bytes.maketrans(b"\0", b"\xff")


class Spelling:
    """For rows on the counted variables of a formula."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    def sample(self, row: Row, law: Law) -> Sample:
        literals = tuple(map(mul, self._formula.counted, array("b", row.translate(_FACTORS))))
        return Sample(literals, self._values(row), law)

    def line(self, row: Row) -> bytearray:
        """
        >>> Spelling(Formula(12, projection=(8, 9, 12))).line(bytes([1, 0, 1])).decode()
        '8 -9 12 0\\n'
        """
        line, runs = self._template
        signs = row.translate(_SIGNS)
        for in_line, in_row in runs:
            line[in_line] = signs[in_row]
        return line.replace(b"\0", b"")

    def _values(self, row: Row) -> dict[str, bool | int]:
        """True or false for each counted feature, and a whole number for each symbol whose bits are all counted."""
        values: dict[str, bool | int] = {name: row[at] == true for name, (at, true) in self._features.items()}
        for name, (constant, bits) in self._words.items():
            values[name] = constant ^ sum([bit for at, bit in bits if row[at]])
        return values

    @cached_property
    def _template(self) -> tuple[bytearray, list[tuple[slice, slice]]]:
        """A line with a gap for each sign. Among numbers of one length the gaps are even, so one slice fills them."""
        line, runs, done = bytearray(), [], 0
        for width, group in groupby((b"\0%d " % variable for variable in self._formula.counted), key=len):
            start = len(line)
            for word in group:  # to join them would hold an object for each variable
                line += word
            words = (len(line) - start) // width
            runs.append((slice(start, len(line), width), slice(done, done := done + words)))
        return line + b"0\n", runs

    def _place(self, literal: int) -> int:
        return bisect_left(self._formula.counted, abs(literal))

    @cached_property
    def _features(self) -> dict[str, tuple[int, bool]]:
        """By name: a place in the row, and the value there that makes it true. A name of two literals is left out."""
        named = dict.fromkeys((name.text, name.literal) for name in self._formula.names if not name.is_auxiliary)
        uses, counted = Counter(text for text, _ in named), self._formula.counted
        places = ((text, each, self._place(each)) for text, each in named if uses[text] == 1)
        return {text: (at, each > 0) for text, each, at in places if abs(each) in counted[at : at + 1]}

    @cached_property
    def _words(self) -> dict[str, tuple[int, list[tuple[int, int]]]]:
        """By name: the value if all variables are false, and the bit that each place of the row flips."""
        if not self._formula.symbols:
            return {}
        from xorc.formula.features import counted_symbols

        words = {}
        for name, symbol in counted_symbols(self._formula):
            bits = [(1 << at, bit) for at, bit in enumerate(symbol.bits)]
            constant = sum(value for value, bit in bits if bit == "TRUE" or (isinstance(bit, int) and bit < 0))
            words[name] = constant, [(self._place(bit), value) for value, bit in bits if isinstance(bit, int)]
        return words
