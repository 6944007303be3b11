"""A value of the program, as a function of its inputs."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from copy import copy
from functools import lru_cache
from itertools import count, islice

from xorc.programs.c.words.operations import CONSTANT, FORGOTTEN, VARIABLE, Operation, operation
from xorc.programs.c.words.span import Span

POINTER_BITS = 64
SAMPLES = 8
"""Each word carries its value in this many runs. They answer most questions that have an answer, with no solver."""

SECRET, KNOWN, RELEASED, UNINITIALISED = 1, 2, 4, 8
"""The lowest bits of `Word.sources`. Each higher one stands for some of the variables."""

_ALWAYS_KEPT_DEPTH = 32


class Addressable:
    """What an address can lie in."""


Target = tuple[Addressable | None, int]
Targets = Mapping[Target, "Word"]
"""For each (object, n): when the word holds an address in that object, from bit n on. None stands for a jumble."""

_NO_TARGETS: Targets = {}


class Word:
    """A bit-vector; a condition is a word of one bit. `value` is None unless it is constant.

    `span` is the tighter of its `unsigned` and `signed` range. `key` is equal for words that were built alike.
    `depth` adds up the weights on its heaviest chain of operations. Where objects lie is unknown, so the bits of an
    address hold only its offset, and `targets` says in what. `base` is the object if there is no doubt of it.
    """

    __slots__ = (
        *("width", "value", "unsigned", "signed", "span", "key", "operation", "operands"),
        *("samples", "sources", "depth", "targets", "base"),
    )

    def __init__(
        self,
        width: int,
        span: Span,
        key: int,
        operation: Operation,
        operands: Sequence[Word],
        samples: Sequence[int],
        sources: int,
        depth: int,
    ) -> None:
        low, high, step = span
        if low >= 0 and not high >> width - 1:
            unsigned = signed = span
        elif step & 1 and high - low >> width:
            unsigned, signed = _everything(width)
            span = signed
        else:
            unsigned, signed = span.wrapped(width, False), span.wrapped(width, True)
            slack = unsigned.high - unsigned.low - signed.high + signed.low
            span = signed if slack > 0 or (not slack and max(signed.high, -signed.low) < unsigned.high) else unsigned
        self.width, self.unsigned, self.signed, self.span = width, unsigned, signed, span
        self.value = None if unsigned.step else unsigned.low
        self.key, self.operation, self.operands = key, operation, operands
        self.samples, self.sources, self.depth = samples, sources, depth
        self.targets = _NO_TARGETS
        self.base: Addressable | None = None

    def pointing(self, targets: Targets) -> Word:
        """The same bits, with other targets."""
        if not targets and (self.value is not None or not self.targets):
            return self if self.value is None else constant(self.width, self.value)
        word = copy(self)
        word.targets, word.base = targets, None
        if len(targets) == 1 and self.width == POINTER_BITS:
            (((target, at), when),) = targets.items()
            word.base = target if when.value and not at else None
        return word

    def __copy__(self) -> Word:
        word = Word.__new__(Word)
        word.width, word.value, word.key, word.depth = self.width, self.value, self.key, self.depth
        word.unsigned, word.signed, word.span, word.samples = self.unsigned, self.signed, self.span, self.samples
        word.operation, word.operands, word.sources = self.operation, self.operands, self.sources
        return word


_keys = count(1)
made: dict[tuple[object, ...], Word] = {}
"""The words that operations have made, oldest first, so that none is made twice."""


def constant(width: int, value: int) -> Word:
    return _constant(width, value & (1 << width) - 1)


@lru_cache(maxsize=1 << 15)
def _constant(width: int, value: int) -> Word:
    return Word(width, Span(value, value, 0), -(value << 32 | width), CONSTANT, (), (value,) * SAMPLES, 0, 0)


@lru_cache(maxsize=1 << 8)
def _everything(width: int) -> tuple[Span, Span]:
    return Span(0, (1 << width) - 1, 1), Span(-1 << width - 1, (1 << width - 1) - 1, 1)


def variable(width: int, samples: Sequence[int], sources: int, span: Span | None = None) -> Word:
    """Any value, or any from the lowest to the highest of the span."""
    return Word(width, span or Span(0, (1 << width) - 1, 1), next(_keys), VARIABLE, (), samples, sources, 0)


def derived(operation: Operation, span: Span, *operands: Word) -> Word:
    """The result of an operation. But for multiples of 2^width, it is known to lie in the span."""
    if len(operands) == 2:
        a, b = operands
        name: tuple[object, ...] = operation, a.key, b.key
        sources = a.sources if a.sources == b.sources or not b.sources else a.sources | b.sources
        depth = a.depth if a.depth > b.depth else b.depth
        samples = map(operation.apply, a.samples, b.samples)
    elif len(operands) == 1:
        (a,) = operands
        name, sources, depth, samples = (operation, a.key), a.sources, a.depth, map(operation.apply, a.samples)
    else:
        name, sources, depth = (operation, *[each.key for each in operands]), 0, max([each.depth for each in operands])
        for each in operands:
            sources |= each.sources
        samples = map(operation.apply, *[each.samples for each in operands])
    if word := made.get(name):
        return word
    word = Word(operation.width, span, next(_keys), operation, operands, (*samples,), sources, depth + operation.weight)
    if word.value is not None:
        return constant(word.width, word.value)
    made[name] = word
    return word


def released(word: Word) -> Word:
    """The same value, declassified: it no longer counts as coming from the secret.

    Each odd sample takes the value of the sample before it, so that the two go on as a pair that the release does not
    tell apart. If that changes it, the odd sample is no longer a real run.
    """
    samples = tuple(word.samples[at & ~1] for at in range(SAMPLES))
    sources, release = word.sources & ~SECRET | RELEASED, operation("release", word.width)
    made[release, word.key] = made.get((release, word.key)) or Word(
        word.width, word.span, next(_keys), release, (word,), samples, sources, word.depth + release.weight
    )
    return made[release, word.key]


def forget_older_half(kept: Container[int]) -> None:
    """Cut words from their operands, which are then freed. Their ranges, sources and samples stay true."""
    for name in list(islice(made, len(made) // 2)):
        word = made.pop(name)
        if word.depth > _ALWAYS_KEPT_DEPTH and word.key not in kept:
            word.operation, word.operands = FORGOTTEN, ()


TRUE, FALSE = constant(1, 1), constant(1, 0)
