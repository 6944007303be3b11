"""List the cell of a random XOR hash, as ApproxMC does (Chakraborty, Meel and Vardi), or one piece of the cell.

Ours lists a single large cell, and adds an XOR whenever that is full, where ApproxMC searches for many small ones.
"""

import math
import random
from collections.abc import Sequence
from operator import add

from xorc.algorithms.assumed_distance import check_distance
from xorc.algorithms.enumeration import next_model
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.records import NamedTuple
from xorc.sat import Meter, Model, Undecided
from xorc.sat.lookahead import Cube, split_cube
from xorc.sat.native import XorSolver
from xorc.theory.bets import Reading
from xorc.theory.hashing import Shape, draw_further, draw_hash, draw_short

RELOADED_LITERALS = 40_000
"""Each piece loads the formula anew. So it gets its budget once more for each so many literals."""


class CellSizes(NamedTuple):
    """Some models of a cell. `by_depth[j]` is the size of those that pass its first j further XORs.

    The cell gets one more of these whenever it is full, and has `depth` of them now.
    """

    by_depth: tuple[float, ...] = (0.0,)
    depth: int = 0

    @classmethod
    def empty(cls, depths: int) -> "CellSizes":
        return cls((0.0,) * (depths + 1))

    @property
    def size(self) -> float:
        return self.by_depth[self.depth]

    def plus(self, other: "CellSizes", cap: float) -> "CellSizes":
        sizes, depth = tuple(map(add, self.by_depth, other.by_depth)), max(self.depth, other.depth)
        while sizes[depth] >= cap and depth + 1 < len(sizes):
            depth += 1
        return CellSizes(sizes, depth)

    def reading(self, cap: float, is_listed: bool) -> Reading:
        return Reading(min(self.size, cap), self.depth, is_listed and self.size < cap)


class CellPiece(NamedTuple):
    """`length` is the mean length of the XORs. If the budget ran out, the rest lies in `cubes`, apart from `models`.

    `reports` has each model that this piece found, with its share, if the formula asks for that.
    """

    sizes: CellSizes
    length: float
    cubes: list[Cube] | None = None
    models: tuple[Model, ...] = ()
    reports: Sequence[tuple[Model, float]] = ()


class CellTrial(NamedTuple):
    """List the models in the cell and the cube, other than the `known` ones, until it is full at its last depth.

    `elsewhere` is what other pieces have found. After `conflicts`, split the rest into `fan` cubes.
    A `length` is that of each XOR, whatever the shape's density.
    """

    shape: Shape
    cap: float
    seed: int
    elsewhere: CellSizes = CellSizes()
    conflicts: int | None = None
    cube: Cube = ()
    known: tuple[Model, ...] = ()
    fan: int = 2
    length: int = 0

    def run(self, hashed: UnweightedFormula, meter: Meter) -> CellPiece:
        more = 1 + len(hashed.formula.clauses.flat) / RELOADED_LITERALS
        piece = CellEnumerator(self, hashed, meter).advance(self.conflicts and round(self.conflicts * more))
        if piece.cubes is None:
            return piece
        return piece._replace(cubes=split_cube(hashed.formula, self.cube, self.fan, meter))


class CellEnumerator:
    """One solver serves all depths, since a further XOR leaves true all that it has learnt."""

    def __init__(self, trial: CellTrial, hashed: UnweightedFormula, meter: Meter) -> None:
        self._trial, self._hashed = trial, hashed
        counted, depths, rng = hashed.formula.counted, len(trial.elsewhere.by_depth) - 1, random.Random(trial.seed)
        if trial.length:
            xors = draw_short(trial.shape.rows + depths, trial.length, counted, rng)
            xors, self._further = xors[: trial.shape.rows], xors[trial.shape.rows :]
        else:
            xors = draw_hash(trial.shape, counted, rng)
            self._further = draw_further(trial.shape, counted, depths, rng)
        self.length = sum(len(xor.variables) for xor in xors) / max(len(xors), 1)
        self.sizes = CellSizes.empty(depths)._replace(depth=trial.elsewhere.depth)
        self.models: list[Model] = []
        self._reports: list[tuple[Model, float]] = []
        self._solver = XorSolver(hashed.formula, meter)
        for literal in trial.cube:
            self._solver.add_clause([literal])
        for model in trial.known:
            self._solver.add_clause([-literal for literal in model])
        for xor in (*xors, *self._further[: self.sizes.depth]):
            self._solver.add_xor(xor)

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    def advance(self, conflicts: int | None) -> CellPiece:
        """All that it has found, once it is done or all calls together have had so many conflicts."""
        try:
            self._list(conflicts)
        except Undecided:
            return CellPiece(
                self.sizes, self.length, [self._trial.cube], (*self._trial.known, *self.models), self._reports
            )
        finally:
            check_distance(self._hashed.formula, self.models)
        return CellPiece(self.sizes, self.length, reports=self._reports)

    def _list(self, conflicts: int | None) -> None:
        hashed, cap = self._hashed, self._trial.cap
        reported, shared = hashed.reported or (), hashed.shared
        while found := next_model(self._solver, hashed.formula.counted, [*reported, *shared], conflicts):
            (model, others), share = found, hashed.share_of(found[1][len(reported) :])
            self.models.append(model)
            if hashed.reported is not None:
                self._reports.append((others[: len(reported)], share))
            own = self.sizes.plus(self._sizes_of(model, share), math.inf)
            total = self._trial.elsewhere.plus(own, cap)
            self.sizes = CellSizes(own.by_depth, total.depth)
            if total.size >= cap:
                return
            for xor in self._further[own.depth : total.depth]:
                self._solver.add_xor(xor)

    def _sizes_of(self, model: Sequence[int], share: float) -> CellSizes:
        true, passed = set(model), 0
        for variables, odd in self._further:
            if len(true.intersection(variables)) % 2 != odd:
                break
            passed += 1
        return CellSizes((share,) * (passed + 1) + (0.0,) * (len(self._further) - passed))
