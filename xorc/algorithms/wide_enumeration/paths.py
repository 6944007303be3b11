"""Stochastic enumeration (Rubinstein) with unit propagation in place of a solver, which lets it be far wider.

Propagation misses dead ends. So a solver checks a random path now and then, and an unsatisfiable core then removes
every path that holds it, and is learned. That drops no model, so the estimate's mean is still at most the count.
Paths that leave the same formula are merged. A path is kept by its *promise*: its weight, times a look-ahead for each
variable that it leaves open.
"""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from xorc import prices
from xorc.algorithms.compiled import Array
from xorc.algorithms.enumeration import QUICK_CONFLICTS
from xorc.algorithms.residual import Residual
from xorc.algorithms.wide_enumeration.branching import ClauseArrays, PathArrays, branch, merge, thin
from xorc.sat import Meter, Undecided
from xorc.sat.plain import PlainSolver

LOOK_AHEAD = 0.4
"""An open variable promises this share of the bits that the guess gives to each. More makes the paths too alike."""
MOST_BYTES = 1 << 28
"""For the paths of one run."""
MOST_WIDTH = 1 << 13
"""Up to this, a path's signature is as unlikely to collide as a float is to round a choice."""


class WideEnumerator:
    """Its `orders` of the variables are its variants."""

    def __init__(self, residual: Residual, guess_bits: float) -> None:
        formula = residual.widened()
        self._clauses = [[*dict.fromkeys(clause)] for clause in formula.clauses.shared]
        self._variables, self._is_projected = formula.variables, formula.projection is not None
        self.orders = _orders(self._clauses, np.array(formula.counted), formula.variables)
        logs = np.zeros((formula.variables + 1, 2))
        for variable, (false, true) in residual.weights.items():
            logs[variable] = math.log2(true), math.log2(false)
        heaviest, spread = logs.max(axis=1), np.log2(1 + np.exp2(-np.ptp(logs, axis=1)))
        spread *= np.bincount(formula.counted, minlength=len(spread))
        share = np.clip((guess_bits - heaviest.sum()) / max(spread.sum(), 1), 0, 1)
        self._look_ahead = heaviest + LOOK_AHEAD * share * spread
        self._gains = (logs - self._look_ahead[:, None]).ravel()
        self.most_width = min(MOST_BYTES // (2 * formula.variables + len(self._clauses) // 4 + 4_000), MOST_WIDTH)
        self.run(0, 1, 0, Meter())  # so that workers inherit the compiled code

    def run(self, order: int, width: int, seed: int, meter: Meter) -> float:
        """The estimate in bits."""
        rng = np.random.default_rng(seed)
        paths = _Paths(self._variables, self._clauses, width, rng, meter)
        promises, variables, due, refutations = paths.promises, self.orders[order], 0.0, 16 * width
        for variable in variables:
            if paths.rows[promises > -np.inf, variable].all():
                continue
            merge(paths.arrays)
            thin(promises, width, rng.random())
            splits, visits = branch(paths.arrays, variable, paths.clauses, self._gains)
            meter.spend(prices.ENTRY_WORK * (visits + 20 * width + splits * paths.rows.shape[1] / 64))
            due += splits / width
            while due >= 1 and refutations and promises.max() > -np.inf:
                ends = np.cumsum(np.exp2(promises - promises.max()))
                is_dead = paths.check(np.searchsorted(ends, rng.random() * ends[-1], "right"), variables) is False
                due, refutations = max(due, 2) if is_dead else due - 1, refutations - is_dead
            meter.seconds_left()
        if self._is_projected:  # only a solver can tell whether the hidden variables have a model
            thin(promises, math.isqrt(width), rng.random())
            for path in np.flatnonzero(promises > -np.inf):
                promises[path] -= 0 if paths.check(path, variables) else np.inf
        return float(np.logaddexp2.reduce(promises) + self._look_ahead.sum())


class WideRun(NamedTuple):
    order: int
    width: int
    seed: int

    def run(self, subject: WideEnumerator, meter: Meter) -> float:
        return subject.run(*self, meter)


class _Paths:
    def __init__(
        self, variables: int, clauses: Sequence[Sequence[int]], width: int, rng: np.random.Generator, meter: Meter
    ) -> None:
        long, most = [clause for clause in clauses if len(clause) > 2], 2 * width + 4
        self.rows, self.promises = np.zeros((most, variables + 2 + len(long) // 8), np.uint8), np.full(most, -np.inf)
        self.arrays = PathArrays(self.rows, self.promises, np.zeros(most, np.int64))
        self.promises[0], self._solver, self._meter = 0.0, PlainSolver(variables, clauses, meter), meter
        short = np.array([_coded([clause[0], clause[-1]]) for clause in clauses if len(clause) < 3], int).reshape(-1, 2)
        premises, implied = (short ^ 1).ravel(), short[:, ::-1].ravel()
        first_implied = np.cumsum([0, *np.bincount(premises, minlength=2 * variables + 2)])
        room = sum(map(len, clauses)) + 256 * width
        starts, literals, earlier, owners = np.zeros((4, room + 1), np.int32)
        implied, last = implied[np.argsort(premises, kind="stable")], np.full(2 * variables + 2, -1, np.int32)
        keys = rng.integers(1 << 63, size=variables + 1 + len(long))
        self.clauses = ClauseArrays(first_implied, implied, starts, literals, last, earlier, owners, keys)
        self._count = 0
        for clause in long:
            self._add(_coded(clause))

    def check(self, path: int | np.intp, order: Array) -> bool | None:
        """Whether it has a model, or None if that is too hard. The latest variables go first, for a short core."""
        values = self.rows[path, latest := order[::-1]]
        self._meter.spend(prices.PROPAGATION_WORK * len(order))
        try:
            if self._solver.solve(np.where(values == 1, latest, -latest)[values > 0].tolist(), QUICK_CONFLICTS):
                return True
        except Undecided:
            return None
        core = np.array(_coded(self._solver.unsat_core()), np.int32)
        self.promises[(self.rows[:, core >> 1] == 1 + (core & 1)).all(axis=1)] = -np.inf
        self._meter.spend(prices.ENTRY_WORK * len(self.rows) * len(core))
        self._add((core ^ 1).tolist())
        return False

    def _add(self, literals: Sequence[int]) -> None:
        """A learned clause is left out once the room for them is full."""
        clauses, start = self.clauses, int(self.clauses.starts[self._count])
        if literals and start + len(literals) < len(clauses.literals):
            for use, literal in enumerate(literals, start):
                clauses.literals[use], clauses.clause_of_use[use] = literal, self._count
                clauses.earlier_use[use], clauses.last_use[literal] = clauses.last_use[literal], use
            self._count += 1
            clauses.starts[self._count] = start + len(literals)
            self._meter.spend(prices.PYTHON_WORK * len(literals))


def _coded(literals: Sequence[int]) -> list[int]:
    return [2 * abs(literal) + (literal < 0) for literal in literals]


def _orders(clauses: Sequence[Sequence[int]], counted: Array, variables: int) -> list[Array]:
    """The most frequent first; and both ways along FORCE's order (Aloul, Markov and Sakallah), where clauses are short.

    Variables of unit clauses lead each order.
    """
    members, lengths = np.abs(np.fromiter(chain.from_iterable(clauses), np.int64)), np.array([*map(len, clauses)])
    owners, uses = np.repeat(np.arange(len(clauses)), lengths), np.bincount(members, minlength=variables + 1)
    places = np.arange(variables + 1)
    for _ in range(100):
        centres = np.bincount(owners, places[members]) / lengths
        places = np.argsort(np.argsort(np.bincount(members, centres[owners], variables + 1) / np.maximum(uses, 1)))
    is_later = ~np.isin(counted, members[lengths[owners] == 1])
    return [counted[np.lexsort((key[counted], is_later))] for key in (-uses, places, -places)]
