"""A trial: draw one hash and list its cell. It depends on nothing but its fields, so it can run anywhere."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, Protocol

from xorc.formula import Formula
from xorc.sat import Meter
from xorc.sat.native import XorSolver
from xorc.settle.claims import check_distance
from xorc.theory.hashing import Shape, draw_hash


class Outcome(NamedTuple):
    """`size` is the cell's whole size, or the cap. `length` is the mean length of the XORs drawn."""

    size: int
    calls: int
    length: float


@dataclass(frozen=True)
class Trial:
    shape: Shape
    cap: int
    seed: int

    def run(self, formula: Formula, deadline: float | None = None, conflicts: int | None = None) -> Outcome:
        """Raises Undecided if a call needs more than `conflicts`."""
        meter = Meter(deadline)
        variables = formula.counted
        xors = draw_hash(self.shape, variables, random.Random(self.seed))
        solver = XorSolver(formula, meter)
        for xor in xors:
            solver.add_xor(xor)
        models = list(islice(solver.models(variables, conflicts), self.cap))
        check_distance(formula, models)
        return Outcome(len(models), meter.calls, sum(len(xor.variables) for xor in xors) / max(len(xors), 1))


Pending = Callable[[], Outcome]
"""Waits for a trial. Raises WorkerError if its worker was lost."""


class Backend(Protocol):
    """A place where trials on one formula run."""

    def start(self, trial: Trial) -> Pending: ...

    def abandon(self) -> None:
        """Stop all trials that are under way."""
