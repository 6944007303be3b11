"""Unit propagation on many samples at once. Bit i of every integer here belongs to sample i."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import neg

from xorc import prices
from xorc.formula import Formula
from xorc.formula.tseitin import cut_xors
from xorc.records import NamedTuple
from xorc.sat import Meter


class SampleBits(NamedTuple):
    """`true` has, by literal, the samples that hold it. A sample that is not `alive` is no model."""

    alive: int
    true: dict[int, int]

    @property
    def mask_work(self) -> float:
        """For one operation on all of them."""
        return prices.MASK_WORK * (1 + self.alive.bit_length() / prices.MASK_BITS)


class Propagator:
    def __init__(self, formula: Formula) -> None:
        extra, self._variables = cut_xors(formula.xors, formula.variables)
        self._unsorted = [*formula.clauses.shared, *extra]

    @cached_property
    def _clauses(self) -> list[list[int]]:
        """Encoders number a gate after its inputs, so this order evaluates a circuit in one sweep."""
        clauses = list(filter(None, self._unsorted))
        tops = list(map(max, map(max, clauses), map(neg, map(min, clauses))))
        return list(map(clauses.__getitem__, sorted(range(len(clauses)), key=tops.__getitem__)))

    def unbroken(self, samples: SampleBits, meter: Meter) -> int:
        """The samples that break no clause as they stand. Where models are rare, none is soon left."""
        true, alive, steps = self._by_literal(samples), samples.alive, 0
        for clause in self._unsorted:
            broken = alive
            for literal in clause:
                steps += 1
                if not (broken := broken & true[-literal]):
                    break
            else:
                if not (alive := alive ^ broken):
                    break
        meter.spend(samples.mask_work * steps)
        return alive

    def run(self, samples: SampleBits, meter: Meter) -> tuple[int, int, list[int]]:
        """The samples that are surely models, those that may be, and by literal those in which it is true."""
        true, alive, each = self._by_literal(samples), self.unbroken(samples, meter), samples.mask_work
        call = prices.PLAIN_CALL_WORK + 2 * prices.PROPAGATION_WORK * self._variables
        left, assigned = self._unsorted, list[int]()
        for is_first in True, False:
            if not alive or call * alive.bit_count() < 11 * each * len(left):  # a solver decides the rest sooner
                return 0, alive, true
            alive, open_, steps = _sweep(self._clauses if is_first else _due(left, assigned), true, alive, assigned)
            left = open_ if is_first else left
            assigned.clear()
            meter.spend(each * steps)
        models = alive
        for clause in left:
            holds = 0
            for literal in clause:
                holds |= true[literal]
            if not (models := models & holds):
                break
        return models, alive, true

    def _by_literal(self, samples: SampleBits) -> list[int]:
        """With negative literals from the end."""
        true = [0] * (2 * self._variables + 1)
        for literal, mask in samples.true.items():
            true[literal] = mask
        return true


def _sweep(
    clauses: Iterable[list[int]], true: list[int], alive: int, assigned: list[int]
) -> tuple[int, list[list[int]], int]:
    """Returns the samples with no conflict, the clauses that some of them may yet break, and the steps taken."""
    left, steps = [], 0
    for clause in clauses:
        holds = 0
        for literal in clause:
            holds |= true[literal]
        steps += 2 + len(clause)
        if not (unsatisfied := alive ^ alive & holds):
            continue
        none_open = one_open = unsatisfied
        for literal in clause:
            one_open = one_open & true[-literal] | none_open
            none_open &= true[-literal]
        steps += 2 + 4 * len(clause)
        if one_open != unsatisfied:
            left.append(clause)
        if none_open and not (alive := alive ^ none_open):
            break
        for literal in clause if one_open != none_open else ():
            if forced := one_open ^ one_open & true[-literal]:
                true[literal] |= forced
                assigned.append(literal)
    return alive, left, steps


def _due(clauses: list[list[int]], assigned: list[int]) -> Iterator[list[int]]:
    """Go round the clauses, and give each one again whenever the negation of one of its literals has been assigned."""
    holders, is_due, at = defaultdict(list), bytearray(b"\1" * len(clauses)), 0
    for place, clause in enumerate(clauses):
        for literal in clause:
            holders[-literal].append(place)
    while (at := is_due.find(1, at)) >= 0 or (at := is_due.find(1)) >= 0:
        yield clauses[at]
        while assigned:
            for place in holders.get(assigned.pop(), ()):
                is_due[place] = 1
        is_due[at] = 0
