"""Draw one hash, and list its cell or a piece of it."""

import math
import random
from collections.abc import Mapping, Sequence
from operator import add
from typing import NamedTuple

from xorc.engines.cells.short import draw_short
from xorc.formula import Formula
from xorc.sat import Meter, Model, Undecided
from xorc.sat.lookahead import Cube, split_cube
from xorc.sat.native import XorSolver
from xorc.settle.claims import check_distance
from xorc.theory.bets import Reading
from xorc.theory.hashing import Shape, draw_further, draw_hash

LOADED_LITERALS = 4
"""Each piece loads the formula anew, so it gets one more conflict for each so many literals."""


class Subject(NamedTuple):
    """What is hashed. A model adds to its cell's size the product of its literals' `shares`, which is at most 1.

    All models add up to 2^surplus_bits times the count that is sought. A piece tells each model's values on the
    `reported` variables.
    """

    formula: Formula
    shares: Mapping[int, float] = {}
    surplus_bits: float = 0.0
    reported: Sequence[int] | None = None

    def share_of(self, literals: Model) -> float:
        return math.prod([self.shares.get(literal, 1.0) for literal in literals])


class Sizes(NamedTuple):
    """Some models of a cell. `by_depth[j]` is the size of those that pass its first j further XORs.

    The cell gets one more of these whenever it is full, and has `depth` of them now.
    """

    by_depth: tuple[float, ...] = (0.0,)
    depth: int = 0

    @classmethod
    def empty(cls, depths: int) -> "Sizes":
        return cls((0.0,) * (depths + 1))

    @property
    def size(self) -> float:
        return self.by_depth[self.depth]

    def plus(self, other: "Sizes", cap: float) -> "Sizes":
        sizes, depth = tuple(map(add, self.by_depth, other.by_depth)), max(self.depth, other.depth)
        while sizes[depth] >= cap and depth + 1 < len(sizes):
            depth += 1
        return Sizes(sizes, depth)

    def reading(self, cap: float, is_listed: bool) -> Reading:
        return Reading(min(self.size, cap), self.depth, is_listed and self.size < cap)


class Piece(NamedTuple):
    """`length` is the mean length of the XORs. If the budget ran out, the rest lies in `cubes`, apart from `models`.

    `reports` has each model that this piece found, with its share, if the subject asks for that.
    """

    sizes: Sizes
    length: float
    cubes: list[Cube] | None = None
    models: tuple[Model, ...] = ()
    reports: Sequence[tuple[Model, float]] = ()


class CellTrial(NamedTuple):
    """List the models in the cell and the cube, other than the `known` ones, until it is full at its last depth.

    `elsewhere` is what other pieces have found. After `conflicts`, split the rest into `fan` cubes.
    With a `length`, each XOR has that many variables, whatever the shape's density.
    """

    shape: Shape
    cap: float
    seed: int
    elsewhere: Sizes = Sizes()
    conflicts: int | None = None
    cube: Cube = ()
    known: tuple[Model, ...] = ()
    fan: int = 2
    length: int = 0

    def run(self, subject: Subject, meter: Meter) -> Piece:
        more = self.conflicts and self.conflicts + len(subject.formula.clauses.flat) // LOADED_LITERALS
        piece = self._replace(conflicts=more).attempt(subject, meter)
        if piece.cubes is None:
            return piece
        return piece._replace(cubes=split_cube(subject.formula, self.cube, self.fan, meter))

    def attempt(self, subject: Subject, meter: Meter) -> Piece:
        """Like `run`, but leaves the rest in one piece."""
        return Lister(self, subject, meter).advance(self.conflicts)


class Lister:
    """One solver serves all depths, since a further XOR leaves true all that it has learnt."""

    def __init__(self, trial: CellTrial, subject: Subject, meter: Meter) -> None:
        self._trial, self._subject = trial, subject
        counted, depths, rng = subject.formula.counted, len(trial.elsewhere.by_depth) - 1, random.Random(trial.seed)
        if trial.length:
            xors = draw_short(trial.shape.rows + depths, trial.length, counted, rng)
            xors, self._further = xors[: trial.shape.rows], xors[trial.shape.rows :]
        else:
            xors = draw_hash(trial.shape, counted, rng)
            self._further = draw_further(trial.shape, counted, depths, rng)
        self.length = sum(len(xor.variables) for xor in xors) / max(len(xors), 1)
        self.sizes = Sizes.empty(depths)._replace(depth=trial.elsewhere.depth)
        self.models: list[Model] = []
        self._reports: list[tuple[Model, float]] = []
        self._solver = XorSolver(subject.formula, meter)
        for literal in trial.cube:
            self._solver.add_clause([literal])
        for model in trial.known:
            self._solver.add_clause([-literal for literal in model])
        for xor in (*xors, *self._further[: self.sizes.depth]):
            self._solver.add_xor(xor)

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    def advance(self, conflicts: int | None) -> Piece:
        """All that it has found, once it is done or all calls together have had so many conflicts."""
        try:
            self._list(conflicts)
        except Undecided:
            return Piece(self.sizes, self.length, [self._trial.cube], (*self._trial.known, *self.models), self._reports)
        finally:
            check_distance(self._subject.formula, self.models)
        return Piece(self.sizes, self.length, reports=self._reports)

    def _list(self, conflicts: int | None) -> None:
        solver, cap, counted = self._solver, self._trial.cap, self._subject.formula.counted
        shared = sorted(set(map(abs, self._subject.shares)))
        while solver.solve(conflicts=None if conflicts is None else conflicts - solver.conflicts):
            self.models.append(model := solver.model(counted))
            share = self._subject.share_of(solver.model(shared))
            if self._subject.reported is not None:
                self._reports.append((solver.model(self._subject.reported), share))
            own = self.sizes.plus(self._sizes_of(model, share), math.inf)
            total = self._trial.elsewhere.plus(own, cap)
            self.sizes = Sizes(own.by_depth, total.depth)
            if total.size >= cap or not model:
                return
            solver.add_clause([-literal for literal in model])
            for xor in self._further[own.depth : total.depth]:
                solver.add_xor(xor)
            if conflicts is not None and solver.conflicts >= conflicts:
                raise Undecided

    def _sizes_of(self, model: Sequence[int], share: float) -> Sizes:
        true, passed = set(model), 0
        for variables, odd in self._further:
            if len(true.intersection(variables)) % 2 != odd:
                break
            passed += 1
        return Sizes((share,) * (passed + 1) + (0.0,) * (len(self._further) - passed))
