"""A nogood filter: what refuted the draws of a survey, as a straight-line program that refutes most later ones.

Each step is one of unit propagation, or an unsat core of the solver. So a model always passes, and a draw that the
program does not suit is only left to the slower checks. On a circuit, the steps are its gates.
"""

from collections.abc import Iterator, Mapping, Sequence

from xorc import prices
from xorc.records import NamedTuple
from xorc.sat import Meter

REFUTED = 0
"""Stands in a step for the literal, if the sample is then no model."""


class Implication(NamedTuple):
    """Where all the `reasons` hold, so does the literal."""

    literal: int
    reasons: Sequence[int]


class NogoodFilter:
    def __init__(self) -> None:
        self._nogoods: list[Implication] = []
        self._steps: list[Implication] = []

    def forbid(self, literals: Sequence[int]) -> None:
        """No model has them all."""
        self._nogoods.append(Implication(REFUTED, literals))

    def retrace(self, steps: Sequence[Implication]) -> None:
        """Take those that lead to a refutation, in place of any earlier ones."""
        wanted, kept = {REFUTED}, []
        for step in reversed(steps):
            if step.literal in wanted:
                wanted.update(step.reasons)
                kept.append(step)
        self._steps = kept[::-1]

    def passing(self, alive: int, given: Mapping[int, int], meter: Meter) -> int:
        """`given` has, by literal, the samples that hold it, one to a bit."""
        for refuted in self._refutations(alive, given, meter):
            alive ^= refuted
        return alive

    def outlook(self, alive: int, given: Mapping[int, int], meter: Meter) -> int:
        """How many fresh samples would pass, of as many as it was made for.

        A step that refutes a single one stands for one that it has no step for (Good and Turing's estimate).
        """
        sizes = [refuted.bit_count() for refuted in self._refutations(alive, given, meter)]
        return alive.bit_count() - sum(sizes) + sizes.count(1)

    def _refutations(self, alive: int, given: Mapping[int, int], meter: Meter) -> Iterator[int]:
        true, operations = dict(given), 0
        each = prices.MASK_WORK * (1 + alive.bit_length() / prices.MASK_BITS)
        for literal, reasons in (*self._nogoods, *self._steps):
            where = true.get(reasons[0], 0) if reasons else alive
            for reason in reasons[1:]:
                where &= true.get(reason, 0)
            operations += len(reasons) + 1
            if literal != REFUTED:
                true[literal] = true[literal] | where if literal in true else where
            elif where := where & alive:
                yield where
                if not (alive := alive ^ where):
                    break
        meter.spend(each * operations)
