"""Cubes, copies for weights, and the rough estimates."""

import math
import random
import statistics
from dataclasses import replace
from statistics import mean, stdev

import pytest
from hypothesis import assume, given, settings

from benchmarks import families
from xorc.engines.cells.beam import beam
from xorc.engines.cells.climb import climb
from xorc.engines.cells.copies import with_copies
from xorc.engines.cells.queue import Cell, CellQueue
from xorc.engines.cells.trial import CellTrial, Sizes, Subject
from xorc.jobs.pool import Pool
from xorc.jobs.workers import Runner
from xorc.sat import Meter
from xorc.settle.core import Core
from xorc.settle.weights import whole_weights
from xorc.theory.hashing import Shape, draw_further, draw_hash

from constants import tune
from reference import brute_models, brute_weight
from strategies import weighted_formulas

WEIGHTED = Core(families.injections(2, 4), {1: (100, 49), 7: (51, 100), 8: (31, 30)})


def whole_size(subject):
    return CellTrial(Shape(0, 0.5), math.inf, 0).run(subject, Meter()).sizes.size


@pytest.mark.parametrize("jobs", [1, 5])
@pytest.mark.parametrize(
    "subject",
    [
        Subject(families.queens(8)),
        Subject(families.random_cnf(40, 130, 1, shown=14)),
        with_copies(Core(families.queens(8), WEIGHTED.weights)),
    ],
)
def test_a_cell_that_is_split_has_the_size_of_the_whole(subject, jobs, monkeypatch):
    tune(monkeypatch, LOADED_LITERALS=10**9, CELL_CONFLICTS=60, PIECE_CONFLICTS=40)
    rows = max(round(math.log2(whole_size(subject))) - 4, 0)
    sorts = [(200, 0), (9, 0), (200, 3), (14, 1), (5, 8), (3, 1), (2, 8)]
    trials = [CellTrial(Shape(rows, 0.5), cap, seed, Sizes.empty(depths)) for seed, (cap, depths) in enumerate(sorts)]
    issued = []
    pool = Pool(subject, 1, None)
    monkeypatch.setattr(pool, "start", lambda trial, start=pool.start: issued.append(trial) or start(trial))
    queue = CellQueue(Runner(pool, jobs, Meter()))
    cells = [queue.add(Cell(trial)) for trial in trials]
    while queue:
        queue.advance()
    assert any(trial.cube for trial in issued)
    assert any(cell.reading.depth for cell in cells)
    for cell, trial in zip(cells, trials):
        whole = trial.run(subject, Meter()).sizes.reading(trial.cap, is_listed=True)
        assert tuple(cell.reading) == pytest.approx(tuple(whole))


@pytest.mark.parametrize("seed", range(12))
def test_a_cell_stops_at_the_first_depth_where_it_is_not_full(seed):
    formula, shape, rng = families.random_cnf(13, 14, seed), Shape(2, 0.3), random.Random(seed)
    xors = [*draw_hash(shape, formula.counted, rng), *draw_further(shape, formula.counted, 6, rng)]
    sizes = [len(brute_models(replace(formula, xors=tuple(xors[:rows])))) for rows in range(2, 9)]
    expected = next(((size, depth, True) for depth, size in enumerate(sizes) if size < 7), (7, 6, False))
    assert CellTrial(shape, 7, seed, Sizes.empty(6)).run(Subject(formula), Meter()).sizes.reading(7, True) == expected


@settings(max_examples=150)
@given(weighted_formulas(4))
def test_copies_and_shares_add_up_to_the_weighted_count(formula):
    plain, weights, scale = whole_weights(formula)
    subject = with_copies(Core(plain, weights))
    assume(len(subject.formula.counted) <= 11 and (count := brute_weight(formula)))
    assert all(0.4 < share < 1 for share in subject.shares.values())
    assert math.log2(whole_size(subject)) - subject.surplus_bits == pytest.approx(
        math.log2(int(count / scale)), abs=1e-9
    )


@pytest.mark.parametrize("subject", [Subject(families.injections(3, 4)), with_copies(WEIGHTED)])
@pytest.mark.parametrize("guess_bits", [0, 6])
@pytest.mark.parametrize("width", [None, 1, 3])
def test_the_mean_of_climbs_and_of_beams_is_the_count(subject, guess_bits, width):
    rng, runs = random.Random(1), 1500
    estimates = [
        2 ** (beam(subject, width, rng, Meter(), guess_bits) if width else climb(subject, rng, Meter(), guess_bits))
        for _ in range(runs)
    ]
    error = 4 * stdev(estimates) / math.sqrt(runs)
    assert mean(estimates) == pytest.approx(whole_size(subject), abs=error)
    assert error < whole_size(subject) / 3


@pytest.mark.parametrize("seed", range(4))
def test_a_cell_that_starts_here_in_steps_and_is_then_split_has_the_size_of_the_whole(seed, monkeypatch):
    tune(monkeypatch, LOADED_LITERALS=10**9, CELL_CONFLICTS=400, PIECE_CONFLICTS=100, STEP_CONFLICTS=20)
    subject, trial = Subject(families.queens(8)), CellTrial(Shape(1, 0.5), 30, seed, Sizes.empty(3))
    cell, steps = Cell(trial, is_here=True), 0
    while cell.is_here:
        cell.advance_here(subject, Meter(), 1)
        steps += 1
    assert steps > 2 and not cell.is_done
    queue = CellQueue(Runner(Pool(subject, 1, None), 1, Meter()))
    queue.add(cell)
    while queue:
        queue.advance()
    assert cell.reading == trial.run(subject, Meter()).sizes.reading(trial.cap, is_listed=True)


@pytest.mark.parametrize("rows, length", [(0, 2), (4, 2), (7, 3)])
def test_the_mean_of_pilots_is_the_count(rows, length):
    subject = Subject(families.queens(7))
    trials = (CellTrial(Shape(rows, 0.5), 3, seed, Sizes.empty(60), length=length) for seed in range(400))
    readings = [trial.run(subject, Meter()).sizes for trial in trials]
    estimates = [sizes.size * 2 ** (rows + sizes.depth) for sizes in readings]
    assert abs(statistics.fmean(estimates) - 40) < 4 * statistics.stdev(estimates) / 20
