"""Decide which of many partial assignments extend to a model."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import and_
from typing import Any

from xorc import prices
from xorc.algorithms.proposals.propagation import Propagator, SampleBits
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.sat import Meter, Solver, Undecided
from xorc.sat.portfolio import solver_for
from xorc.theory.cell_plan import TRUSTED_MODELS

SURVEY_CALLS = 12
"""A round of a survey asks the solver about so many samples, and one more for each 32 literals that a sample has."""


class Survey(NamedTuple):
    """A rough share of the samples that are models, and the work of checking: `setup`, and `work` for each."""

    chance: float
    work: float
    setup: float = 0.0


class Checker:
    """The unsat cores of surveys, or nogoods, refute many draws at once. Propagation or a solver decides the rest.

    Only surveys change it, so that a batch does the same work wherever it runs.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula, self._nogoods = formula, list[Sequence[int]]()
        self._call_work = prices.PLAIN_CALL_WORK + prices.PROPAGATION_WORK * formula.variables / 2
        """For the solver to decide a sample. One refutation often decides many."""
        self._load_work = prices.XOR_LOAD_WORK * len(formula.clauses.flat)
        self._propagates: bool | None = None
        """Whether unit propagation decides most samples, once a survey has tried it."""
        self._loaded: tuple[Meter, Solver] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_loaded": None}

    def models(self, samples: SampleBits, meter: Meter) -> int:
        """The samples that are models, one to a bit. No budget applies, so none is left undecided."""
        if self._is_whole(samples):
            return self._propagator.unbroken(samples, meter)
        hits, open_ = 0, self._unrefuted(samples, samples.alive, meter)[0]
        if self._is_worth_propagating(open_):
            hits, open_, _ = self._propagator.run(samples._replace(alive=open_), meter)
        if open_ := open_ & ~hits:
            solver = self._solver(open_.bit_count(), meter)
            for at, is_model, _ in _verdicts(solver, samples, open_, None, meter):
                hits |= bool(is_model) << at
        return hits

    def survey(self, samples: SampleBits, size: int, conflicts: int, meter: Meter) -> Survey:
        """The solver decides a few samples and all like them. Then it is asked about a few that stand for the rest.

        A sample that it leaves undecided counts as no model, so the chance has a mean of at most the true one.
        """
        models, open_, before = 0, samples.alive, meter.work
        if self._is_whole(samples):
            chance = self.models(samples, meter).bit_count() / size
            each = (meter.work - before) / (size + prices.MASK_BITS)
            return Survey(chance, each, setup=each * prices.MASK_BITS)
        if self._is_worth_propagating(open_):
            models, open_, _ = self._propagator.run(samples, meter)
            self._propagates = 2 * (open_ & ~models).bit_count() < samples.alive.bit_count()
        hits, setup = float(models.bit_count()), 0.0
        if open_ := self._unrefuted(samples, open_ & ~models, meter)[0]:
            hits, setup = hits + self._ask(samples, open_, conflicts, meter), self._load_work
        before = meter.work
        # A nogood that refutes a single sample stands for one that is still lacking (Good and Turing's estimate).
        passing, singles = self._unrefuted(samples, samples.alive, meter)
        each = (meter.work - before) / (size + prices.MASK_BITS)
        rest = self._call_work * (passing.bit_count() + singles + 0.5) / size
        if self._propagates and rest > (bulk := self._sweep_work / prices.MASK_BITS):
            rest, setup = bulk, setup + self._sweep_work
        return Survey(hits / size, each + rest, setup + each * prices.MASK_BITS)

    def _ask(self, samples: SampleBits, open_: int, conflicts: int, meter: Meter) -> float:
        """About how many of the open samples are models."""
        calls = SURVEY_CALLS + len(samples.true) // 32
        solver = self._solver(min(open_.bit_count(), 2 * calls), meter)
        before, verdicts = meter.work, []
        for _, verdict, left in _verdicts(solver, samples, open_, conflicts, meter):
            verdicts.append(verdict)
            open_ = left
            if verdict is False:
                self._nogoods.append(solver.unsat_core())
            is_spent = len(verdicts) == calls or meter.work > before + prices.SLICE_WORK + 2 * self._load_work
            if is_spent or verdicts.count(True) == TRUSTED_MODELS:
                break
        few = _lowest(open_, len(verdicts))
        later = [verdict for _, verdict, _ in _verdicts(solver, samples, few, conflicts, meter)]
        self._call_work = (meter.work - before) / len(both := verdicts + later)
        if 3 * both.count(None) > len(both):  # a batch has no budget, and will take far longer over such samples
            self._call_work *= prices.IMPATIENCE
        return verdicts.count(True) + later.count(True) * open_.bit_count() / max(few.bit_count(), 1)

    def _unrefuted(self, samples: SampleBits, open_: int, meter: Meter) -> tuple[int, int]:
        """The open samples that hold no nogood, and how many nogoods refuted just one."""
        singles = 0
        for nogood in self._nogoods:
            refuted = reduce(and_, map(samples.true.__getitem__, nogood), open_)
            open_, singles = open_ ^ refuted, singles + (refuted.bit_count() == 1)
        meter.spend(samples.mask_work * sum(map(len, self._nogoods)))
        return open_, singles

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self._formula)

    @cached_property
    def _sweep_work(self) -> float:
        """For unit propagation on few samples."""
        return prices.PASS_WORK * (len(self._formula.clauses.flat) + sum(12 * len(v) for v, _ in self._formula.xors))

    def _is_whole(self, samples: SampleBits) -> bool:
        """Whether nothing is left to search for."""
        return len(samples.true) == 2 * self._formula.variables and not self._formula.xors

    def _is_worth_propagating(self, open_: int) -> bool:
        work = self._sweep_work * (1 + open_.bit_length() / prices.MASK_BITS)
        return self._propagates is not False and self._call_work * open_.bit_count() > work

    def _solver(self, calls: int, meter: Meter) -> Solver:
        """Each batch has a meter of its own, so its chunks share a solver and no two batches do."""
        loaded = self._loaded
        if loaded is None or loaded[0] is not meter:
            loaded = self._loaded = meter, solver_for(self._formula, meter, calls)
        return loaded[1]


def _lowest(mask: int, bits: int) -> int:
    rest = mask
    for _ in range(bits):
        rest &= rest - 1
    return mask ^ rest


def _verdicts(
    solver: Solver, samples: SampleBits, open_: int, conflicts: int | None, meter: Meter
) -> Iterator[tuple[int, bool | None, int]]:
    """A sample, its verdict or None if the budget ran out, and the samples that are then still open.

    What refutes one sample refutes all with those values, which get no verdict.
    """
    size = (samples.alive.bit_length() + 7) // 8
    columns = [(literal, (mask & samples.alive).to_bytes(size, "little")) for literal, mask in samples.true.items()]
    while open_:
        at = open_.bit_length() - 1
        open_ ^= 1 << at
        byte, bit = at >> 3, 1 << (at & 7)
        meter.spend(prices.PROPAGATION_WORK * len(columns))
        try:
            is_model = solver.solve([literal for literal, column in columns if column[byte] & bit], conflicts)
        except Undecided:
            yield at, None, open_
            continue
        if not is_model:
            alike = open_
            for literal in solver.unsat_core():
                if not (alike := alike & samples.true[literal]):
                    break
            open_ ^= alike
        yield at, is_model, open_
