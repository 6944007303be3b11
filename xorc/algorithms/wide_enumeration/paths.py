"""Stochastic enumeration (Rubinstein) with unit propagation in place of a solver, which lets it be far wider.

Propagation misses dead ends. So a solver checks a random path now and then, and an unsatisfiable core then removes
every path that holds it, and is learned. That drops no model, so the estimate's mean is still at most the count.
Paths that leave the same formula are merged. A path is kept by its *promise*: its weight, times a look-ahead for each
variable that it leaves open.
"""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from xorc import prices
from xorc.algorithms.compiled import Array
from xorc.algorithms.residual import Residual
from xorc.algorithms.wide_enumeration.branching import PathArrays, branch, merge, thin
from xorc.algorithms.wide_enumeration.clauses import ClauseStore, coded
from xorc.records import NamedTuple
from xorc.sat import QUICK_CONFLICTS, Meter, Undecided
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
        self.orders = _orders(self._clauses, np.array(formula.counted, int), formula.variables)
        logs = np.zeros((formula.variables + 1, 2))
        for variable, (false, true) in residual.weights.items():
            logs[variable] = math.log2(true), math.log2(false)
        heaviest, spread = logs.max(axis=1), np.log2(1 + np.exp2(-np.ptp(logs, axis=1)))
        spread *= np.bincount(self.orders[0], minlength=len(spread))
        share = np.clip((guess_bits - heaviest.sum()) / max(spread.sum(), 1), 0, 1)
        self._look_ahead = heaviest + LOOK_AHEAD * share * spread
        self._gains = (logs - self._look_ahead[:, None]).ravel()
        self._store = ClauseStore(formula.variables, self._clauses)
        self.most_width = min(MOST_BYTES // (2 * self._store.row_bytes + 4_000), MOST_WIDTH)
        store = self._store.for_run(0, np.random.default_rng(0))  # a step now, so that workers inherit compiled code
        _Paths(store, 1, PlainSolver(0, (), Meter()), Meter()).extend(1, self._gains, 0.0)

    def run(self, order: int, width: int, seed: int, meter: Meter) -> float:
        """The estimate in bits."""
        rng = np.random.default_rng(seed)
        solver = PlainSolver(self._variables, self._clauses, meter)
        paths = _Paths(self._store.for_run(256 * width, rng), width, solver, meter)
        promises, variables, due, refutations = paths.promises, self.orders[order], 0.0, 16 * width
        for variable in variables:
            if paths.rows[promises > -np.inf, variable].all():
                continue
            due += paths.extend(variable, self._gains, rng.random()) / width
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
    def __init__(self, store: ClauseStore, width: int, solver: PlainSolver, meter: Meter) -> None:
        most = 2 * width + 4
        self.rows, self.promises = np.zeros((most, store.row_bytes), np.uint8), np.full(most, -np.inf)
        self.arrays, self.promises[0] = PathArrays(self.rows, self.promises, np.zeros(most, np.int64)), 0.0
        self._store, self._width, self._solver, self._meter = store, width, solver, meter

    def extend(self, variable: int, gains: Array, offset: float) -> int:
        """Returns how many paths it split."""
        merge(self.arrays)
        thin(self.promises, self._width, offset)
        splits, visits = branch(self.arrays, variable, self._store.arrays, gains)
        self._meter.spend(prices.ENTRY_WORK * (visits + 20 * self._width + splits * self._store.row_bytes / 64))
        return splits

    def check(self, path: int | np.intp, order: Array) -> bool | None:
        """Whether it has a model, or None if that is too hard. The latest variables go first, for a short core."""
        values = self.rows[path, latest := order[::-1]]
        self._meter.spend(prices.PROPAGATION_WORK * len(order))
        try:
            if self._solver.solve(np.where(values == 1, latest, -latest)[values > 0].tolist(), QUICK_CONFLICTS):
                return True
        except Undecided:
            return None
        core = coded(list(dict.fromkeys(self._solver.unsat_core())))
        self.promises[(self.rows[:, core >> 1] == 1 + (core & 1)).all(axis=1)] = -np.inf
        self._meter.spend(prices.ENTRY_WORK * len(self.rows) * len(core))
        self._store.learn(core ^ 1)
        return False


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
