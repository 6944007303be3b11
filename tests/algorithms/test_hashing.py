"""Cubes, copies for weights, and the rough estimates."""

import math
import random
import statistics
from dataclasses import replace
from statistics import mean, stdev

import pytest
from hypothesis import assume, given, settings

from benchmarks import families
from xorc.algorithms.hashing.cells import CellSizes, CellTrial
from xorc.algorithms.hashing.pilots import Pilot
from xorc.algorithms.hashing.queue import Cell, CellQueue
from xorc.algorithms.hashing.unweighted import UnweightedFormula, unweighted
from xorc.algorithms.residual import Residual
from xorc.algorithms.tree_size import knuth_bits
from xorc.arithmetic.weights import whole_weights
from xorc.runtime.pool import Pool
from xorc.runtime.trials import Runner
from xorc.sat import Meter
from xorc.theory.hashing import Shape, draw_further, draw_hash

from reference import brute_models, brute_weight
from strategies import weighted_formulas

WEIGHTED = Residual(families.injections(2, 4), {1: (100, 49), 7: (51, 100), 8: (31, 30)})
TWO_COMPONENTS = UnweightedFormula(families.side_by_side([families.random_cnf(5, 7, seed) for seed in (1, 2)]))


def whole_size(hashed):
    return CellTrial(Shape(0, 0.5), math.inf, 0).run(hashed, Meter()).sizes.size


@pytest.mark.parametrize("jobs", [1, 5])
@pytest.mark.parametrize(
    "hashed",
    [
        UnweightedFormula(families.queens(8)),
        UnweightedFormula(families.random_cnf(40, 130, 1, shown=14)),
        unweighted(Residual(families.queens(8), WEIGHTED.weights)),
    ],
)
def test_a_cell_that_is_split_has_the_size_of_the_whole(hashed, jobs, monkeypatch):
    rows = max(round(math.log2(whole_size(hashed))) - 4, 0)
    sorts = [(200, 0), (9, 0), (200, 3), (14, 1), (5, 8), (3, 1), (2, 8)]
    trials = [
        CellTrial(Shape(rows, 0.5), cap, seed, CellSizes.empty(depths)) for seed, (cap, depths) in enumerate(sorts)
    ]
    issued = []
    pool = Pool(hashed, 1, None)
    monkeypatch.setattr(pool, "start", lambda trial, start=pool.start: issued.append(trial) or start(trial))
    queue = CellQueue(Runner(pool, jobs, Meter()), 45)
    cells = [queue.add(Cell(trial)) for trial in trials]
    while queue:
        queue.advance()
    assert any(trial.cube for trial in issued)
    assert any(cell.reading.depth for cell in cells)
    for cell, trial in zip(cells, trials):
        whole = trial.run(hashed, Meter()).sizes.reading(trial.cap, is_listed=True)
        assert tuple(cell.reading) == pytest.approx(tuple(whole))


@pytest.mark.parametrize("seed", range(12))
def test_a_cell_stops_at_the_first_depth_where_it_is_not_full(seed):
    formula, shape, rng = families.random_cnf(13, 14, seed), Shape(2, 0.3), random.Random(seed)
    xors = [*draw_hash(shape, formula.counted, rng), *draw_further(shape, formula.counted, 6, rng)]
    sizes = [len(brute_models(replace(formula, xors=tuple(xors[:rows])))) for rows in range(2, 9)]
    expected = next(((size, depth, True) for depth, size in enumerate(sizes) if size < 7), (7, 6, False))
    assert (
        CellTrial(shape, 7, seed, CellSizes.empty(6)).run(UnweightedFormula(formula), Meter()).sizes.reading(7, True)
        == expected
    )


@settings(max_examples=150)
@given(weighted_formulas(4))
def test_copies_and_shares_add_up_to_the_weighted_count(formula):
    plain, weights, scale = whole_weights(formula)
    hashed = unweighted(Residual(plain, weights))
    assume(len(hashed.formula.counted) <= 11 and (count := brute_weight(formula)))
    assert all(0.4 < share < 1 for share in hashed.shares.values())
    assert math.log2(whole_size(hashed)) - hashed.surplus_bits == pytest.approx(math.log2(int(count / scale)), abs=1e-9)


@pytest.mark.parametrize("hashed", [UnweightedFormula(families.injections(3, 4)), unweighted(WEIGHTED), TWO_COMPONENTS])
@pytest.mark.parametrize("guess_bits", [0, 6])
def test_the_mean_of_tree_size_estimates_is_the_count(hashed, guess_bits):
    rng, runs = random.Random(1), 1500
    estimates = [2 ** (knuth_bits(hashed, rng, Meter(), guess_bits) + hashed.surplus_bits) for _ in range(runs)]
    error = 4 * stdev(estimates) / math.sqrt(runs)
    assert mean(estimates) == pytest.approx(whole_size(hashed), abs=error)
    assert error < whole_size(hashed) / 3


@pytest.mark.parametrize("seed", range(4))
def test_a_pilot_that_starts_here_in_steps_and_is_then_split_has_the_size_of_the_whole(seed):
    hashed, trial = UnweightedFormula(families.queens(8)), CellTrial(Shape(1, 0.5), 30, seed, CellSizes.empty(3))
    cell, steps, split_at = Pilot(trial, hashed, Meter(), 100), 0, []
    while not cell.is_done:
        cell.advance(lambda *_, at=steps: split_at.append(at) or Runner(Pool(hashed, 1, None), 1, Meter()))
        steps += 1
    assert len(split_at) == 1 and 2 < split_at[0] < steps - 2
    assert cell.reading == trial.run(hashed, Meter()).sizes.reading(trial.cap, is_listed=True)


@pytest.mark.parametrize("rows, length", [(0, 2), (4, 2), (7, 3)])
def test_the_mean_of_pilots_is_the_count(rows, length):
    hashed = UnweightedFormula(families.queens(7))
    trials = (CellTrial(Shape(rows, 0.5), 3, seed, CellSizes.empty(60), length=length) for seed in range(400))
    readings = [trial.run(hashed, Meter()).sizes for trial in trials]
    estimates = [sizes.size * 2 ** (rows + sizes.depth) for sizes in readings]
    assert abs(statistics.fmean(estimates) - 40) < 4 * statistics.stdev(estimates) / 20
