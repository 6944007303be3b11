"""Unit propagation on many samples at once. Bit i of every integer here belongs to sample i."""

from collections.abc import Iterable
from functools import cached_property

from xorc import prices
from xorc.formula import Formula
from xorc.formula.tseitin import cut_xors
from xorc.records import NamedTuple
from xorc.sat import Meter


class SampleBits(NamedTuple):
    """`true` has, by literal, the samples that hold it. A sample that is not `alive` is no model."""

    alive: int
    true: dict[int, int]


class Propagator:
    def __init__(self, formula: Formula) -> None:
        extra, self._variables = cut_xors(formula.xors, formula.variables)
        self._unsorted = [*formula.clauses.shared, *extra]

    @cached_property
    def _clauses(self) -> list[list[int]]:
        """Encoders number a gate after its inputs, so this order evaluates a circuit in about one sweep."""
        clauses = [list(dict.fromkeys(clause)) for clause in self._unsorted]
        return sorted(clauses, key=lambda clause: max(map(abs, clause), default=0))

    @cached_property
    def _holders(self) -> list[list[int]]:
        """By literal, with negative ones from the end: the clauses that hold it."""
        holders: list[list[int]] = [[] for _ in range(2 * self._variables + 1)]
        for at, clause in enumerate(self._clauses):
            for literal in clause:
                holders[literal].append(at)
        return holders

    def run(self, samples: SampleBits, meter: Meter) -> tuple[int, int]:
        """The samples that are surely models, and those that may be."""
        return self._run(samples, *self._loaded(samples), meter)

    def refuted(self, samples: SampleBits, meter: Meter) -> list[int]:
        """By literal, with negative ones from the end: the samples in which it is false, as far as `run` gets."""
        false, each = self._loaded(samples)
        self._run(samples, false, each, meter)
        return false

    def _run(self, samples: SampleBits, false: list[int], each: float, meter: Meter) -> tuple[int, int]:
        call = prices.PLAIN_CALL_WORK + 2 * prices.PROPAGATION_WORK * self._variables
        alive = self._filter(false, samples.alive, each, meter)
        is_due, sweep = bytearray(b"\1" * len(self._unsorted)), 11 * each * len(self._unsorted)
        while True:
            if call * alive.bit_count() < sweep:  # a solver is the cheaper way to decide the rest
                return 0, alive
            before = meter.work
            alive = self._sweep(false, alive, is_due, each, meter)
            sweep = (meter.work - before) * min(is_due.count(1) * 4 / len(is_due), 1) if is_due else 0
            if not sweep:
                break
        return self._satisfied(false, alive, each, meter), alive

    def unbroken(self, samples: SampleBits, meter: Meter) -> int:
        """The samples that break no clause as they stand."""
        false, each = self._loaded(samples)
        return self._filter(false, samples.alive, each, meter)

    def _loaded(self, samples: SampleBits) -> tuple[list[int], float]:
        """By literal, the samples in which it is false; and the work of one operation on such a mask."""
        false = [0] * (2 * self._variables + 1)
        for literal, mask in samples.true.items():
            false[-literal] = mask
        return false, prices.MASK_WORK * (1 + samples.alive.bit_length() / prices.MASK_BITS)

    def _filter(self, false: list[int], alive: int, each: float, meter: Meter) -> int:
        """Drop the samples that break a clause as they stand. Where models are rare, that is soon all of them."""
        steps = 0
        for clause in self._unsorted:
            broken = alive
            for literal in clause:
                steps += 1
                if not (broken := broken & false[literal]):
                    break
            else:
                if not (alive := alive ^ broken):
                    break
        meter.spend(each * steps)
        return alive

    def _sweep(self, false: list[int], alive: int, is_due: bytearray, each: float, meter: Meter) -> int:
        clauses, holders, steps = self._clauses, self._holders, 0
        at = is_due.find(1)
        while at >= 0 and alive:
            clause = clauses[at]
            steps += 2 + 3 * len(clause)
            for literal, forced in _forced(clause, false):
                true = false[-literal]
                if forced and forced | true != true and (forced := forced & alive) | true != true:
                    alive ^= forced & false[literal]
                    false[-literal] = true | forced
                    for holder in holders[-literal]:
                        is_due[holder] = 1
                    steps += 8
            is_due[at] = 0
            at = is_due.find(1, at)
        meter.spend(each * steps)
        return alive

    def _satisfied(self, false: list[int], models: int, each: float, meter: Meter) -> int:
        steps = 0
        for clause in self._unsorted:
            if not models:
                break
            holds = 0
            for literal in clause:
                holds |= false[-literal]
            models &= holds
            steps += 1 + len(clause)
        meter.spend(each * steps)
        return models


def _forced(clause: list[int], false: list[int]) -> Iterable[tuple[int, int]]:
    """Each literal, with the samples in which all the others are false."""
    if len(clause) == 2:
        a, b = clause
        return (a, false[b]), (b, false[a])
    if len(clause) == 3:
        a, b, c = clause
        return (a, false[b] & false[c]), (b, false[a] & false[c]), (c, false[a] & false[b])
    none_left = one_left = -1
    for literal in clause:
        one_left = one_left & false[literal] | none_left
        none_left &= false[literal]
        if not one_left:
            return ()
    return [(literal, one_left ^ one_left & false[literal] | none_left) for literal in clause]
