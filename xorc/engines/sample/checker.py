"""Decide which of many partial assignments extend to a model."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from xorc import prices
from xorc.engines.sample.propagation import Propagator, Samples
from xorc.formula import Formula
from xorc.sat import Meter, Solver, Undecided
from xorc.sat.portfolio import is_large, solver_for

SURVEY_CALLS = 12
"""A survey asks the solver about so many samples, and one more for each 16 literals that a sample has."""
PROPAGATED_SAMPLES = 1_000
"""On a large formula, fewer samples than this go straight to the solver."""


class Survey(NamedTuple):
    """A rough share of the samples that are models, and the work of checking: `setup`, and `work` for each.

    `is_impatient` says that the solver's budget ran out on many, so that both figures are too low.
    """

    chance: float
    work: float
    is_impatient: bool = False
    setup: float = 0.0


class Checker:
    """Unit propagation decides what it can for all samples at once, and a solver the rest."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    def count(self, samples: Samples, meter: Meter) -> int:
        return self.models(samples, meter).bit_count()

    def models(self, samples: Samples, meter: Meter) -> int:
        """The samples that are models, one to a bit. No budget applies, so none is left undecided."""
        hits, open_ = self._propagate(samples, meter)
        if open_:
            for at, is_model in _verdicts(solver_for(self._formula, meter), samples, open_, None, meter):
                hits |= bool(is_model) << at
        return hits

    def survey(self, samples: Samples, size: int, conflicts: int, meter: Meter) -> Survey:
        """Ask the solver about a few only, and let them stand for the rest.

        A sample that it leaves undecided counts as no model, so the chance has a mean of at most the true one.
        """
        before = meter.work
        models, open_ = self._propagate(samples, meter)
        hits = models.bit_count()
        work, left = (meter.work - before) / (size + prices.MASK_BITS), open_.bit_count()
        setup = work * prices.MASK_BITS
        if not left:
            return Survey(hits / size, work, setup=setup)
        few, rest = 0, open_
        for _ in range(min(left, SURVEY_CALLS + len(samples.true) // 16)):
            few, rest = few | rest & -rest, rest & rest - 1
        before = meter.work
        solver = solver_for(self._formula, meter)
        setup, before = setup + meter.work - before, meter.work
        verdicts = [verdict for _, verdict in _verdicts(solver, samples, few, conflicts, meter)]
        scale = left / few.bit_count()
        chance = (hits + scale * verdicts.count(True)) / size
        is_impatient = 3 * verdicts.count(None) > len(verdicts)
        return Survey(chance, work + (meter.work - before) * scale / size, is_impatient, setup)

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self._formula)

    def _propagate(self, samples: Samples, meter: Meter) -> tuple[int, int]:
        """The samples that it shows to be models, and those that it leaves open."""
        if len(samples.true) == 2 * self._formula.variables and not self._formula.xors:
            return self._propagator.unbroken(samples, meter), 0
        if is_large(self._formula) and samples.alive.bit_count() < PROPAGATED_SAMPLES:
            return 0, samples.alive
        models, alive = self._propagator.run(samples, meter)
        return models, alive & ~models


def _verdicts(
    solver: Solver, samples: Samples, open_: int, conflicts: int | None, meter: Meter
) -> Iterator[tuple[int, bool | None]]:
    """By sample, with None where the budget ran out.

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
            yield at, None
            continue
        yield at, is_model
        if not is_model:
            alike = open_
            for literal in solver.culprits():
                if not (alike := alike & samples.true[literal]):
                    break
            open_ ^= alike
