"""What a symbol map tells of the values that come before an input, which it must not depend on.

Constraints have no direction: given `out = secret + guess`, each of the three determines the rest. The direction
comes from the outputs, from what `blast` noted of the assertions, and from the order of CBMC's variables.
"""

from collections.abc import Iterable, Sequence, Set

from xorc.formula import Formula, Symbol
from xorc.formula.names import is_input, same_variable
from xorc.records import NamedTuple


class Sources(NamedTuple):
    """Variables that are sources for `certain`, and `doubtful` groups that are unless the others determine them."""

    certain: set[int]
    doubtful: list[set[int]]

    def among(self, variables: Set[int]) -> "Sources":
        return Sources(self.certain & variables, [group & variables for group in self.doubtful])


def variables_of(symbols: Iterable[Symbol]) -> set[int]:
    return set[int]().union(*(symbol.variables for symbol in symbols))


def derived_names(formula: Formula) -> set[str]:
    """The declared names that `blast` found assertions to define."""
    return {name for step, *names in map(str.split, formula.passes) if step == "derive" for name in names}


def sources_of(formula: Formula, entry: Symbol, outputs: Sequence[Symbol]) -> Sources:
    if "blast" in formula.passes:
        derived = derived_names(formula)
        inputs = [symbol for symbol in formula.symbols if is_input(symbol) and symbol.name not in derived]
        certain = variables_of(symbol for symbol in inputs if symbol not in outputs)
        return Sources(certain, [symbol.variables for symbol in inputs if symbol in outputs])
    # CBMC numbers a gate after its inputs, and need not name an input.
    last, seen = max(entry.variables), variables_of(outputs)
    named = sorted((symbol for symbol in formula.symbols if symbol.variables), key=lambda each: max(each.variables))
    earlier = [symbol for symbol in named if max(symbol.variables) < last]
    certain = variables_of(symbol for symbol in earlier if is_input(symbol) or not symbol.variables <= seen)
    if not _is_new(entry):
        certain |= set(range(1, last)) - seen
    unnamed = set(range(1, last)) - variables_of(named)
    return Sources(certain, [*(symbol.variables for symbol in named), unnamed])


def lender_of(formula: Formula, entry: Symbol, public: set[int]) -> Symbol | None:
    """The input whose bits the entry holds. Masks, shifts and casts need no gate, so CBMC just reuses variables."""
    if "blast" in formula.passes:
        return None
    own = entry.variables
    apart = variables_of(symbol for symbol in formula.symbols if own.isdisjoint(symbol.variables))
    for other in formula.symbols:
        theirs = other.variables
        if own.isdisjoint(theirs) or other.bits == entry.bits or same_variable(entry, other):
            continue
        is_whole_input = _is_new(other) and is_input(other)
        # Otherwise it is an input if it has a block of variables to itself, and does not just join other symbols.
        has_own_block = len(other.bits) == len(theirs) == max(theirs) - min(theirs) + 1 and not theirs - own <= apart
        is_piece = (is_whole_input or has_own_block) and not theirs <= public
        if is_piece or (_is_new(other) and not _is_new(entry) and theirs <= own):
            return other
    return None


def _is_new(symbol: Symbol) -> bool:
    """Whether its bits are a run of new variables, as an input's are."""
    first = symbol.bits[0]
    return isinstance(first, int) and first > 0 and symbol.bits == tuple(range(first, first + len(symbol.bits)))
