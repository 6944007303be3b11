"""Draw one hash, and list its cell or a part of it."""

import math
import random
from collections.abc import Mapping
from typing import NamedTuple

from xorc.engines.cells.lookahead import Cube, split_cube
from xorc.formula import Formula
from xorc.sat import Meter, Model, Undecided
from xorc.sat.native import XorSolver
from xorc.settle.claims import check_distance
from xorc.theory.hashing import Shape, draw_hash


class Subject(NamedTuple):
    """What is hashed. A model adds to its cell's size the product of its literals' `shares`, which is at most 1.

    All models add up to 2^surplus_bits times the count that is sought.
    """

    formula: Formula
    shares: Mapping[int, float] = {}
    surplus_bits: float = 0.0

    def share_of(self, literals: Model) -> float:
        return math.prod([self.shares.get(literal, 1.0) for literal in literals])


class Part(NamedTuple):
    """`length` is the mean length of the XORs. If the budget ran out, the rest lies in `cubes`, apart from `models`."""

    size: float
    length: float
    cubes: list[Cube] | None = None
    models: tuple[Model, ...] = ()


class CellTrial(NamedTuple):
    """List the models in the cell and the cube, other than the `known` ones, until their size reaches the cap.

    After `conflicts`, split the rest into `fan` cubes.
    """

    shape: Shape
    cap: float
    seed: int
    conflicts: int | None = None
    cube: Cube = ()
    known: tuple[Model, ...] = ()
    fan: int = 2

    def run(self, subject: Subject, meter: Meter) -> Part:
        part = self.attempt(subject, meter)
        return (
            part if part.cubes is None else part._replace(cubes=split_cube(subject.formula, self.cube, self.fan, meter))
        )

    def attempt(self, subject: Subject, meter: Meter) -> Part:
        """Like `run`, but leaves the rest in one piece."""
        formula, shared = subject.formula, sorted(set(map(abs, subject.shares)))
        xors = draw_hash(self.shape, formula.counted, random.Random(self.seed))
        length = sum(len(xor.variables) for xor in xors) / max(len(xors), 1)
        solver = XorSolver(formula, meter)
        for literal in self.cube:
            solver.add_clause([literal])
        for model in self.known:
            solver.add_clause([-literal for literal in model])
        for xor in xors:
            solver.add_xor(xor)
        models, size, is_done = [], 0.0, True
        try:
            for model in solver.models(formula.counted, self.conflicts):
                models.append(model)
                size += subject.share_of(solver.model(shared))
                if size >= self.cap:
                    break
        except Undecided:
            is_done = False
        check_distance(formula, models)
        return Part(size, length) if is_done else Part(size, length, [self.cube], (*self.known, *models))
