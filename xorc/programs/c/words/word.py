"""A value of the program, as a function of its inputs."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import z3

from xorc.programs.bitblast import Term
from xorc.programs.c.words.span import Span

if TYPE_CHECKING:
    from xorc.programs.c.machine.memory import Object

Target = tuple["Object | None", int]
Targets = Mapping[Target, "Word"]
"""For each (object, n): when the word holds an address in that object, from bit n on. None stands for a jumble."""

POINTER_BITS = 64


class Word:
    """A bit-vector; a condition is a word of one bit. `value` is None unless it is constant.

    Where objects lie is unknown, so the bits of an address hold only its offset, and `targets` says in what.
    """

    def __init__(self, width: int, unsigned: Span, signed: Span, targets: Targets | None = None) -> None:
        self.width, self.unsigned, self.signed, self.targets = width, unsigned, signed, targets or {}
        self.value = None if unsigned.step else unsigned.low

    @cached_property
    def term(self) -> Term:
        if self.value is None:
            return z3.If(self.truth, TRUE.term, FALSE.term)
        return z3.BitVecVal(self.value, self.width)

    @cached_property
    def truth(self) -> Term:
        return self.term == TRUE.term if self.value is None else z3.BoolVal(bool(self.value))

    @cached_property
    def key(self) -> tuple[int, int | None]:
        """Equal for words that were built alike, for as long as they live."""
        if self.value is not None:
            return self.width, self.value
        return 0, (self.truth if self.width == 1 else self.term).get_id()

    @cached_property
    def span(self) -> Span:
        """The tighter of the two readings."""
        return min(self.unsigned, self.signed, key=lambda span: (span.high - span.low, max(span.high, -span.low)))

    def pointing(self, targets: Targets) -> Word:
        """The same bits, with other targets."""
        if not targets and not self.targets:
            return self
        word = Word(self.width, self.unsigned, self.signed, targets)
        if self.value is None:
            word.term = self.term
        return word


@lru_cache(maxsize=1 << 12)
def constant(width: int, value: int) -> Word:
    value &= (1 << width) - 1
    signed = value - (value >> width - 1 << width)
    return Word(width, Span(value, value, 0), Span(signed, signed, 0))


def symbolic(term: Term, span: Span | None = None) -> Word:
    """A term whose value, but for multiples of 2^width, is known to lie in the span."""
    width = term.size()
    span = span or Span(0, (1 << width) - 1, 1)
    word = Word(width, span.wrapped(width, signed=False), span.wrapped(width, signed=True))
    if word.value is not None:
        return constant(width, word.value)
    word.term = term
    return word


def condition(truth: Term) -> Word:
    word = Word(1, Span(0, 1, 1), Span(-1, 0, 1))
    word.truth = truth
    return word


def fresh(width: int) -> Word:
    return symbolic(z3.FreshConst(z3.BitVecSort(width)))


TRUE, FALSE = constant(1, 1), constant(1, 0)
