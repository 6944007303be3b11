"""A word's cone is all that it is made from. Walk one, evaluate it, or make it again from other parts."""

from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from operator import attrgetter

from xorc.programs.c.words.arithmetic import BINARY
from xorc.programs.c.words.logic import both, choose, either, equal, less, negate
from xorc.programs.c.words.operations import FORGOTTEN, VARIABLE, Operation
from xorc.programs.c.words.slices import extract, join, resize
from xorc.programs.c.words.word import KNOWN, RELEASED, SECRET, Word

_LOGIC: dict[str, Callable[..., Word]] = {"eq": equal, "not": negate, "all": both, "any": either, "ite": choose}


class Forgotten(Exception):
    """The answer needs a word whose operands are gone."""


def cone(roots: Iterable[Word], enters: Callable[[Word], object] = bool) -> list[Word]:
    """The words that are not constant and that it `enters`, each after its operands."""
    found: dict[int, Word] = {}
    waiting = list(roots)
    while waiting:
        word = waiting.pop()
        if word.value is None and word.key not in found and enters(word):
            found[word.key] = word
            waiting += word.operands
    return sorted(found.values(), key=attrgetter("key"))


def variables_in(roots: Iterable[Word], sources: int = SECRET | KNOWN) -> list[Word]:
    """The variables below the roots that have any of these sources. Raises Forgotten."""
    words = cone(roots, lambda word: word.sources & sources)
    if any(word.operation is FORGOTTEN for word in words):
        raise Forgotten
    return [word for word in words if word.operation is VARIABLE]


def near(roots: Iterable[Word], reach: int) -> set[int]:
    """The keys of the words that a chain of operations, of at most this weight, links to a root."""
    found: set[int] = set()
    waiting: list[tuple[int, int, int, Word]] = []

    def visit(word: Word, distance: int) -> None:
        if word.value is None and word.key not in found and distance + word.operation.weight <= reach:
            heappush(waiting, (distance + word.operation.weight, word.key, id(word), word))

    for root in roots:
        visit(root, 0)
    while waiting:
        distance, key, _, word = heappop(waiting)
        if key not in found:
            found.add(key)
            for operand in word.operands:
                visit(operand, distance)
    return found


def own_sources(word: Word) -> int:
    """The bits of its sources that tell variables apart."""
    return word.sources & ~(SECRET | KNOWN | RELEASED)


def substituted(roots: Sequence[Word], instead: Callable[[Word], Word | None]) -> list[Word]:
    """The roots, made again with what `instead` gives for a word. Where that is None, it looks at the operands."""
    new: dict[int, Word] = {}

    def enters(word: Word) -> bool:
        if word.key not in new and (other := instead(word)):
            new[word.key] = other.pointing({})
        return word.key not in new

    for word in cone(roots, enters):
        operands = [new.get(operand.key) or operand.pointing({}) for operand in word.operands]
        is_same = all(ours.key == theirs.key for ours, theirs in zip(operands, word.operands))
        new[word.key] = word.pointing({}) if is_same else _applied(word.operation, operands)
    return [new.get(root.key, root) for root in roots]


def _applied(operation: Operation, operands: list[Word]) -> Word:
    name = operation.name
    if name in BINARY or name in _LOGIC:
        return (BINARY.get(name) or _LOGIC[name])(*operands)
    if name in ("ult", "slt"):
        return less(operands[0], operands[1], signed=name == "slt")
    if name == "release":
        return operands[0]
    if name == "extract":
        return extract(operands[0], operation.bits, operation.width)
    return join(operands) if name == "concat" else resize(operands[0], operation.width, signed=name == "sext")


class Run:
    """One value for each variable: that of a sample, except that `given` has those of the `changed` sources."""

    def __init__(self, sample: int, changed: int = 0, given: Callable[[Word], int] = attrgetter("value")) -> None:
        self.sample, self.changed, self._given = sample, changed, given
        self._values: dict[int, int] = {}

    def value(self, word: Word) -> int:
        """Raises Forgotten."""
        values, sample, changed = self._values, self.sample, self.changed
        if not word.sources & changed:
            return word.samples[sample]
        for part in cone([word], lambda part: part.sources & changed and part.key not in values):
            if part.operation is FORGOTTEN:
                raise Forgotten
            operands = [values[each.key] if each.sources & changed else each.samples[sample] for each in part.operands]
            values[part.key] = part.operation.apply(*operands) if operands else self._given(part)
        return values[word.key]
