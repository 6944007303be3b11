"""What a caller wants of a script, and which of the script's names that comes to."""

import re
from collections.abc import Iterator, Sequence

from xorc.formula import Symbol
from xorc.formula.names import blasted_name, find_output, matching, superseded
from xorc.records import NamedTuple

_CELL = re.compile(r"\[\[([0-9]{1,80})\]\]$")


class Request(NamedTuple):
    """`outputs` and `public` are names as a user gives them. With no outputs, the inputs are counted.

    A `lean` result is counted at once, so its symbol map needs no definition that was not asked for.
    `assumed` names get variables too.
    """

    outputs: Sequence[str] = ()
    public: Sequence[str] = ()
    lean: bool = False
    ignore_weights: bool = False
    assumed: Sequence[str] = ()


class Signature(NamedTuple):
    """A name of the script. An array has `index_width` bits of index and no `width`."""

    text: str
    is_input: bool
    width: int
    index_width: int | None

    def symbol(self, cell: int | None = None) -> Symbol:
        """With no variables yet."""
        return Symbol.unknown(blasted_name(self.text, self.is_input, cell), self.width)


def split_arrays(entries: Sequence[Signature]) -> set[Signature]:
    """The arrays whose cells CBMC goes on to track under names of their own."""
    stale = superseded([entry.symbol() for entry in entries])
    return {entry for entry in entries if entry.index_width and entry.symbol() in stale}


def resolve(name: str, entries: Sequence[Signature], is_output: bool) -> Iterator[tuple[Signature, int | None]]:
    """What a user's name stands for: whole names, or single cells of arrays."""
    meanings: dict[str, tuple[Signature, int | None]] = {entry.symbol().name: (entry, None) for entry in entries}
    if match := _CELL.search(name):
        at, split = int(match[1]), split_arrays(entries)
        arrays = [entry for entry in entries if entry.index_width and not at >> entry.index_width]
        meanings |= {entry.symbol(at).name: (entry, at) for entry in arrays if entry not in split}
    symbols = [entry.symbol(cell) for entry, cell in meanings.values()]
    return (meanings[symbol.name] for symbol in (find_output if is_output else matching)(symbols, name))
